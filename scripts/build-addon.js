// Compiles the packet-socket addon. As the package's install script it is given --optional, and then
// never fails: sim, conform, check and the library work without the addon.
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));
const prefix = dirname(dirname(process.execPath));

/** @param {string} name */
function isOnPath(name) {
  return (process.env.PATH ?? '').split(delimiter).some((dir) => existsSync(join(dir, name)));
}

/** @returns {string | undefined} why the addon could not be built */
function build() {
  const missing = [process.env.CC ? [] : 'cc', process.env.CXX ? [] : 'g++', 'make', 'python3']
    .flat()
    .filter((tool) => !isOnPath(tool));
  if (missing.length > 0)
    return `${missing.join(', ')} not found (sudo apt-get install build-essential python3)`;

  // node-gyp comes with npm. With Node's own headers at hand, it has nothing to download.
  const bundled =
    process.env.npm_config_node_gyp ??
    join(prefix, 'lib/node_modules/npm/node_modules/node-gyp/bin/node-gyp.js');
  const [command, args] = existsSync(bundled) ? [process.execPath, [bundled]] : ['node-gyp', []];
  const headers = existsSync(join(prefix, 'include/node/common.gypi')) ? [`--nodedir=${prefix}`] : [];
  const gyp = spawnSync(command, [...args, 'rebuild', ...headers], { cwd: root, encoding: 'utf8' });
  if (gyp.status === 0) return undefined;
  process.stderr.write(gyp.stderr ?? '');
  return `node-gyp failed${gyp.error ? ` (${gyp.error.message})` : ''}`;
}

const fault = process.platform === 'linux' ? build() : undefined;
if (fault) {
  console.error(`treeswitch: real ports need the addon, which was not built: ${fault}`);
  process.exitCode = process.argv.includes('--optional') ? 0 : 1;
}

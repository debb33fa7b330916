// Compiles the two native modules. Each function returns why it failed, or undefined.
import { spawnSync } from 'node:child_process';
import { existsSync, realpathSync } from 'node:fs';
import { createRequire } from 'node:module';
import { delimiter, dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

const require = createRequire(import.meta.url);

/** The packet-socket addon. */
export function buildAddon() {
  return compile(fileURLToPath(new URL('..', import.meta.url)));
}

/**
 * The package that the lab's pings use. It brings binaries up to Node 22, and must be compiled for each later
 * version. Its own install script would download Node's headers, and npm 12 does not run it.
 */
export function buildRawSocket() {
  if (process.platform !== 'linux') return undefined;
  const manifest = resolveFrom(require, 'raw-socket/package.json');
  if (manifest === undefined)
    return 'raw-socket is not installed. Install treeswitch again, with its optional dependencies';
  // In a process of its own, since a binary for another Node may crash it.
  const loads = () => spawnSync(process.execPath, [dirname(manifest)]).status === 0;
  if (loads()) return undefined;
  return (
    compile(dirname(manifest)) ??
    (loads() ? undefined : `raw-socket does not load in Node ${process.version}`)
  );
}

/** @param {string} folder */
function compile(folder) {
  if (process.platform !== 'linux') return undefined;
  const missing = [process.env.CC ? [] : 'cc', process.env.CXX ? [] : 'g++', 'make', 'python3']
    .flat()
    .filter((tool) => !onPath(tool));
  if (missing.length > 0)
    return `${missing.join(', ')} not found (sudo apt-get install build-essential python3)`;

  // node-gyp comes with npm. With Node's own headers at hand, it has nothing to download.
  const npm = onPath('npm');
  const bundled =
    process.env.npm_config_node_gyp ??
    (npm && resolveFrom(createRequire(realpathSync(npm)), 'node-gyp/bin/node-gyp.js'));
  const [command, args] = bundled ? [process.execPath, [bundled]] : ['node-gyp', []];
  const prefix = dirname(dirname(process.execPath));
  // In the environment, because that outranks a flag, and npm's settings may name another Node's headers there.
  const headers = existsSync(join(prefix, 'include/node/common.gypi')) && { npm_config_nodedir: prefix };
  const env = { ...process.env, ...headers };
  const gyp = spawnSync(command, [...args, 'rebuild'], { cwd: folder, env, encoding: 'utf8' });
  if (gyp.status === 0) return undefined;
  process.stderr.write(gyp.stderr ?? '');
  return `node-gyp failed${gyp.error ? ` (${gyp.error.message})` : ''}`;
}

/** @param {string} name */
function onPath(name) {
  return (process.env.PATH ?? '')
    .split(delimiter)
    .map((dir) => join(dir, name))
    .find((path) => existsSync(path));
}

/**
 * @param {NodeJS.Require} from
 * @param {string} id
 */
function resolveFrom(from, id) {
  try {
    return from.resolve(id);
  } catch {
    return undefined;
  }
}

/**
 * Says what will not work, and returns whether there was a fault.
 * @param {string} what
 * @param {string | undefined} fault
 */
export function report(what, fault) {
  if (fault) console.error(`treeswitch: ${what} will not work: ${fault}`);
  return fault !== undefined;
}

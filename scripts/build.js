// Makes a checkout ready to run: installs, then builds, doing only what is out of date.
// It runs before anything is installed, so it imports no package.
import { spawnSync } from 'node:child_process';
import { chmodSync, existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { buildAddon, buildRawSocket, report } from './native.js';

const STAMP = 'dist/.built';
const TSC = 'node_modules/typescript/bin/tsc';

/**
 * Whether `product` is missing, or older than any file under `sources`.
 * @param {string} product
 * @param {string[]} sources
 * @returns {boolean}
 */
function isStale(product, sources) {
  const builtMs = statSync(product, { throwIfNoEntry: false })?.mtimeMs ?? -1;
  return sources.some((source) => {
    const stats = statSync(source);
    if (!stats.isDirectory()) return stats.mtimeMs > builtMs;
    const names = readdirSync(source).filter(
      (name) => !['dist', 'node_modules', '__pycache__'].includes(name),
    );
    return isStale(
      product,
      names.map((name) => join(source, name)),
    );
  });
}

/**
 * What it prints goes to stderr, so that `npm start -- <command>` leaves stdout to the command.
 * @param {string} command
 * @param {string[]} args
 */
function run(command, ...args) {
  const { status } = spawnSync(command, args, { stdio: ['ignore', 2, 2] });
  if (status !== 0) process.exit(status ?? 1);
}

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
// An installed package has no sources. npm 10 runs its `prepare` all the same when a skeleton links to it.
if (!existsSync('tsconfig.json')) process.exit();

// The flags keep it local, and complete, when it runs within an `npm install --global` of a git URL.
const INSTALL = ['ci', '--global=false', '--prefix=.', '--include=dev', '--no-audit', '--no-fund'];

// As `prepare`, this is part of an install already, and the addon has a script of its own.
if (process.env.npm_lifecycle_event === 'prepare') {
  if (!existsSync(TSC)) run('npm', ...INSTALL, '--ignore-scripts');
} else {
  if (!existsSync(TSC) || isStale('node_modules/.package-lock.json', ['package-lock.json'])) {
    run('npm', ...INSTALL);
  }
  if (isStale('build/Release/treeswitch.node', ['binding.gyp', 'dataplane/io/native'])) {
    report('real ports', buildAddon());
  }
}
report("the lab's pings", buildRawSocket());

const sources = JSON.parse(readFileSync('tsconfig.json', 'utf8')).include;
if (isStale(STAMP, [...sources, 'examples', 'scripts', 'tsconfig.json', 'package-lock.json'])) {
  console.error('treeswitch: building');
  rmSync('dist', { recursive: true, force: true });
  run(process.execPath, TSC);
  run(process.execPath, 'scripts/build-page.js');
  run(process.execPath, 'scripts/bundle-processes.js');
  run(process.execPath, TSC, '--project', 'examples/typescript-controller');
  chmodSync('dist/cli/main.js', 0o755);
  writeFileSync(STAMP, '');
}

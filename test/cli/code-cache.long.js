// The code cache of `dataplane` and `controller`, in a copy of the package so that no other test shares it.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import test from 'ava';
import { REPOSITORY, scratchDir, until } from '../support/processes.js';

function copyOfPackage(t) {
  const dir = scratchDir(t);
  const filter = (path) => !path.endsWith('.cache');
  for (const path of ['package.json', 'proto/treeswitch', 'dist/cli', 'dist/base', 'dist/controller/runtime'])
    cpSync(join(REPOSITORY, path), join(dir, path), { recursive: true, filter });
  const caches = () => readdirSync(join(dir, 'dist/cli')).filter((name) => /[a-z]\w*\.cache$/.test(name));
  const cache = () => join(dir, 'dist/cli', caches()[0]);
  const version = () => caches().length === 1 && statSync(cache()).ino;

  /** Runs a controller, which waits for its switch, until `done`. Resolves to what it printed. */
  async function start(done, flags = []) {
    const child = spawn(process.execPath, [...flags, join(dir, 'dist/cli/main.js'), 'controller', 's'], {
      env: { ...process.env, TREESWITCH_RUN_DIR: dir },
    });
    t.teardown(() => child.kill('SIGKILL'));
    let output = '';
    child.stderr.on('data', (text) => (output += text));
    await until('its start', () => output.includes('(it is not running)'));
    await done();
    child.kill();
    await once(child, 'exit');
    return output;
  }
  const renew = (flags, old = version()) =>
    start(() => until('a new cache', () => version() && version() !== old), flags);
  return { bundle: join(dir, 'dist/cli/processes.bundle.js'), cache, version, start, renew };
}

const DAMAGES = {
  'an empty': () => '',
  'a truncated': (bytes) => bytes.subarray(0, bytes.length >> 1),
  'a bit-flipped': (bytes) => bytes.map((byte, at) => (at % 997 === 996 ? byte ^ 16 : byte)),
};

for (const [kind, damage] of Object.entries(DAMAGES)) {
  test(`${kind} cache is ignored and replaced by one that is kept`, async (t) => {
    const { cache, version, start, renew } = copyOfPackage(t);
    await renew();
    writeFileSync(cache(), damage(readFileSync(cache())));
    await renew();
    const good = version();
    await start(() => pause(1500));
    t.is(version(), good);
  });
}

test('the cache of another build of the same length is not run', async (t) => {
  const { bundle, renew } = copyOfPackage(t);
  await renew();
  writeFileSync(bundle, readFileSync(bundle, 'utf8').replaceAll('waiting for', 'WAITING FOR'));
  t.regex(await renew(), /WAITING FOR s/);
});

test('a cache that V8 refuses is replaced', async (t) => {
  const { renew } = copyOfPackage(t);
  await renew(['--no-opt']);
  t.regex(await renew(), /waiting for s/);
});

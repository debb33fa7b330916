// The package as its users get it: installed outside the checkout, and used only through its bin and exports.
import { spawn } from 'node:child_process';
import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import ava from 'ava';
import { mininetTest, sandboxed } from '../lab/mininet/sandbox.js';
import { NETWORK } from '../support/netns.js';
import { REPOSITORY, run, scratchDir, until } from '../support/processes.js';
import { findProgram, needing, program } from '../support/tools.js';
import { ENV, freshCheckout, INSTALL, succeed, tarball } from './support.js';

const MANIFEST = JSON.parse(readFileSync(join(REPOSITORY, 'package.json'), 'utf8'));

const USER_CODE = `
import { loadProtocol, type Protocol } from 'treeswitch';
import { MockDataplane } from 'treeswitch/mock';
import { simulate } from 'treeswitch/sim';
import { decodeControl, encodeHpdu } from 'treeswitch/wire';

const rstp: Protocol = await loadProtocol('rstp');
const mock = new MockDataplane({ ports: 2 }).attach(rstp);
const sim = await simulate('ring:3', { protocol: rstp });
sim.run(10_000);
// @ts-expect-error This passes only if the types are really there.
mock.port(1).state === 'open';
console.log(mock.port(1).role, sim.treeFaults()?.length, decodeControl(encodeHpdu('02:00:00:00:00:01'))?.kind);
`;

/** A repository of the files as they are now, committed or not. */
async function gitUrl(t) {
  const cwd = await freshCheckout(t);
  for (const words of [
    'init',
    'add .',
    '-c user.name=test -c user.email=test@example.invalid commit -m test',
  ]) {
    await succeed(t, ['git', ...words.split(' ')], { cwd });
  }
  return `git+file://${cwd}`;
}

async function install(t, source, env = ENV) {
  const cwd = scratchDir(t, { 'package.json': '{ "type": "module" }', 'user.ts': USER_CODE });
  const tools = ['typescript', '@types/node'].map((name) => `${name}@${MANIFEST.devDependencies[name]}`);
  await succeed(t, [...INSTALL, '--prefer-offline', source, ...tools], {
    cwd,
    env,
  });
  return { cwd, bin: join(cwd, 'node_modules/.bin/treeswitch') };
}

async function checkLibrary(t, cwd) {
  await succeed(
    t,
    [
      'node_modules/.bin/tsc',
      ...'--strict --module nodenext --target es2022 --types node user.ts'.split(' '),
    ],
    { cwd },
  );
  t.is(await succeed(t, [process.execPath, 'user.js'], { cwd }), 'designated 0 hpdu\n');
}

async function checkWebView(t, cwd, bin) {
  const lab = spawn(bin, ['lab', '--web'], { cwd, env: ENV });
  t.teardown(() => lab.kill());
  let output = '';
  for (const stream of [lab.stdout, lab.stderr]) stream.on('data', (text) => (output += text));
  const [url] = await until('the URL', () => /http:\/\/127\.0\.0\.1\S+/.exec(output), 60_000);
  const page = await (await fetch(url)).text();
  const assets = Array.from(page.matchAll(/(?:src|href)="([^"#]+)"/g), ([, path]) => new URL(path, url));
  t.true(assets.some(({ pathname }) => pathname.endsWith('.js')));
  for (const asset of assets) t.is((await fetch(asset)).status, 200, asset.href);
}

for (const [name, source] of [
  ["npm pack's tarball", tarball],
  ['a git URL', gitUrl],
]) {
  mininetTest(
    ava.serial,
    ...NETWORK,
    program('git'),
  )(`from ${name}: the demo, Mininet, drawing, the web view and the typed library`, async (t) => {
    const { cwd, bin } = await install(t, await source(t));
    t.regex(await succeed(t, [bin, 'demo'], { cwd }), /switch1/);
    t.regex(
      (await sandboxed(t, [bin, 'mn', '--topo', 'linear,2', '--test', 'pingall'])).output,
      /\(2\/2 received\)/,
    );
    await succeed(t, [bin, 'sim', 'course', '--draw', 'course.png'], { cwd });
    t.is(readFileSync(join(cwd, 'course.png')).toString('latin1', 1, 4), 'PNG');
    await checkWebView(t, cwd, bin);
    await checkLibrary(t, cwd);
  });
}

needing(ava.serial, ...NETWORK)(
  'with no compiler it installs, all but real ports work, and those say why not',
  async (t) => {
    const path = join(scratchDir(t), 'bin');
    mkdirSync(path);
    for (const name of ['node', 'npm', 'sh']) symlinkSync(findProgram(name), join(path, name));
    const { cwd, bin } = await install(t, await tarball(t), { ...ENV, PATH: path });
    for (const words of ['sim ring:4', 'conform rstp hub', 'check 0'])
      await succeed(t, [bin, ...words.split(' ')], { cwd });
    await checkLibrary(t, cwd);
    const env = { ...ENV, TREESWITCH_RUN_DIR: cwd };
    for (const words of ['dataplane 0', 'demo']) {
      const { status, stderr } = await run([bin, ...words.split(' ')], { cwd, env });
      t.is(status, 1);
      t.regex(stderr, /^treeswitch: .*not built\. .*run: node .*build-addon.js\n$/);
    }
    const cure = [process.execPath, 'node_modules/treeswitch/scripts/build-addon.js'];
    const { status, stderr } = await run(cure, { cwd, env: { ...ENV, PATH: path } });
    t.regex(`${status} ${stderr}`, /^1 treeswitch: .* not found \(sudo apt-get install build-essential/);

    // Another system, as far as the program can tell.
    writeFileSync(
      join(cwd, 'darwin.cjs'),
      "Object.defineProperty(process, 'platform', { value: 'darwin' });",
    );
    const elsewhere = { cwd, env: { ...env, NODE_OPTIONS: '--require ./darwin.cjs' } };
    await succeed(t, cure, elsewhere);
    await succeed(t, [bin, 'sim', 'ring:4'], elsewhere);
    t.regex((await run([bin, 'demo'], elsewhere)).stderr, /^treeswitch: .*Linux.*\n$/);
  },
);

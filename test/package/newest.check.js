// A new user's first steps, with the newest Node and npm. Both come as packages from the registry.
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import ava from 'ava';
import { NETWORK } from '../support/netns.js';
import { run, scratchDir } from '../support/processes.js';
import { needing, program } from '../support/tools.js';
import { ENV, freshCheckout, INSTALL, succeed, tarball } from './support.js';

const test = needing(ava, ...NETWORK, program('git'), program('openssl'));
const tools = mkdtempSync(join(tmpdir(), 'treeswitch-newest-'));
const env = { ...ENV, PATH: join(tools, 'node_modules/.bin') + delimiter + ENV.PATH };

ava.before(async (t) => {
  await succeed(t, [...INSTALL, `--prefix=${tools}`, `node-linux-${process.arch}@latest`, 'npm@latest']);
  const { node, npm } = JSON.parse(await succeed(t, ['npm', 'version', '--json'], { cwd: tools, env }));
  t.log(`Node ${node}, npm ${npm}`);
  t.true(parseInt(node) >= 26 && parseInt(npm) >= 12);
});
ava.after.always(() => rmSync(tools, { recursive: true, force: true }));

test("a checkout: npm start, the README's way onto the path, and TLS", async (t) => {
  const cwd = await freshCheckout(t);
  t.regex(await succeed(t, ['npm', 'start'], { cwd, env }), /Every result is right/);

  const HOME = scratchDir(t);
  const [line] = /^mkdir .*\.local\/bin.*$/m.exec(readFileSync(join(cwd, 'README.md'), 'utf8'));
  await succeed(t, ['sh', '-c', line], { cwd, env: { ...env, HOME } });
  t.regex(await succeed(t, [join(HOME, '.local/bin/treeswitch'), 'check', '0'], { cwd: HOME, env }), /r-0/);

  await succeed(t, ['node_modules/.bin/ava', 'test/e2e/tls.test.js'], { cwd, env });
});

test('a tarball whose scripts npm does not run names a cure that works', async (t) => {
  const cwd = scratchDir(t, { 'package.json': '{}' });
  await succeed(t, [...INSTALL, '--prefer-offline', await tarball(t)], { cwd, env });
  const demo = [join(cwd, 'node_modules/.bin/treeswitch'), 'demo'];
  const [, cure] = /run: node (.*)\n$/.exec((await run(demo, { cwd, env })).stderr);
  await succeed(t, ['node', cure], { cwd, env });
  t.regex(await succeed(t, demo, { cwd, env }), /Every result is right/);
});

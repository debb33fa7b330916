import ava from 'ava';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { TRIANGLE, wireMesh } from '../support/mesh.js';
import { Net, NETWORK } from '../support/netns.js';
import { REPOSITORY, until } from '../support/processes.js';
import { needing, program } from '../support/tools.js';
import { mininetTest, mn, results } from './mininet/sandbox.js';
import { LAB, runScript } from './support.js';

needing(ava.serial, ...LAB)(
  'the lab runs one fabric for all switches, through cuts and restarts',
  async (t) => {
    const faults = ['link s1 s3 down', 'link s1 s3 up', 'controller s1 restart', 'link s2 s4 down'];
    const lines = ['pingall', ...faults.flatMap((fault) => [fault, 'wait', 'pingall'])];
    const { status, stdout, stderr } = await runScript(t, ['leaf-spine:2x2', '--protocol', 'fabric'], lines);
    t.is(status, 0, stdout + stderr);
    t.is(stdout.match(/reached: 2/g).length, 5, stdout);
  },
);

needing(ava.serial, ...LAB)("the manual's network controller gets one process in the lab", async (t) => {
  const [, example] = /```js\n(.*?)```/s.exec(readFileSync(join(REPOSITORY, 'docs/fabric.md'), 'utf8'));
  const library = JSON.stringify(join(REPOSITORY, 'dist/controller/index.js'));
  const counted = example
    .replace("'treeswitch'", library)
    .replace('handle(event, nowMs) {', '$& console.error("pid", process.pid);');
  const lines = ['pingall', 'log s1', 'log s2'];
  const { status, stdout, stderr } = await runScript(t, ['line:2', '--protocol', './own.mjs'], lines, {
    'own.mjs': counted,
  });
  t.is(status, 0, stdout + stderr);
  t.is(new Set(stdout.match(/pid \d+/g)).size, 1, stdout);
});

needing(
  ava.serial,
  ...NETWORK,
  program('ping', 'iputils-ping'),
)('a new process takes over, and no ping is lost', async (t) => {
  const net = await Net.create(t);
  const nodes = await wireMesh(net, TRIANGLE, { listen: false });
  for (const { name, trunks } of nodes)
    net.dataplane(name, ['32768 tag=dot1q', 'host 1', ...trunks.map((port) => `${port} T`)].join('\n'));
  const start = (...more) => net.controller('s0', ['s1', 's2', '--protocol', 'fabric', ...more]);
  const old = start();
  for (const { name } of nodes)
    await net.until(name, 'open ports', ({ ports }) =>
      ports.every((port) => port.rulesOnly || port.state === 'forwarding'),
    );
  const [from, to] = [nodes[1].host, nodes[2].host];
  await until('a ping', async () => (await net.run(from.name, ['ping', '-c1', '-W0.2', to.ip])).status === 0);
  const ping = net.spawn(from.name, ['ping', '-i0.01', '-c6000', to.ip]);
  const answered = () => Array.from(ping.output.matchAll(/icmp_seq=(\d+)/g), ([, number]) => Number(number));
  await until('the first answers', () => answered().length > 20);
  start('--takeover');
  await old.exited;
  const wanted = answered().length + 100;
  await until('more answers', () => answered().length > wanted + 20);
  t.deepEqual(
    answered()
      .sort((a, b) => a - b)
      .slice(0, wanted),
    Array.from({ length: wanted }, (_, index) => index + 1),
  );
});

mininetTest(ava.serial)('every pair of a torus pings in Mininet', async (t) => {
  const { status, output } = await mn(t, [
    '--switch',
    'treeswitch,protocol=fabric',
    '--topo',
    'torus,3,3',
    '--test',
    'pingall',
  ]);
  t.is(status, 0, output);
  t.deepEqual(results(output), ['72/72']);
});

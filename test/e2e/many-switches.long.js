// Switches without rings, in several namespaces, that share one process.
import { readdirSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import test from 'ava';
import { Net, NETWORK } from '../support/netns.js';
import { until } from '../support/processes.js';
import { frameOf } from '../support/tap.js';
import { ADDON, needing } from '../support/tools.js';
import { transfer } from './transfer.js';

/** Hosts a and b are joined through s0 and s1, and c and d through s2 and s3. */
async function twoPairs(t) {
  const net = await Net.create(t);
  const names = ['s0', 's1', 's2', 's3'];
  await net.namespace('home', ...names);
  await net.cable('s0', 't', 's1', 't');
  await net.cable('s2', 't', 's3', 't');
  const hosts = {};
  for (const [index, name] of names.entries())
    hosts['abcd'[index]] = await net.host('abcd'[index], name, 'p');
  const shared = net.spawn('home', [
    process.execPath,
    fileURLToPath(new URL('many-switches.js', import.meta.url)),
  ]);
  const answers = () => shared.output.match(/^done.*/gm) ?? [];
  const ask = (line) => {
    const { length } = answers();
    shared.stdin.write(`${line}\n`);
    return until(line, () => answers()[length]);
  };
  const start = async (name) => {
    const resident = net.spawn(name, ['sh', '-c', 'echo there; exec cat']);
    await until('a process there', () => resident.output);
    return ask(`start ${name} /proc/${resident.pid}/ns/net`);
  };
  for (const name of names) {
    t.is(await start(name), 'done');
    net.controller(name);
  }
  await hosts.a.reaches(hosts.b);
  await hosts.c.reaches(hosts.d);
  return { net, shared, ask, start, ...hosts };
}

needing(
  test,
  ADDON,
  ...NETWORK,
)('a switch that is flooded, leaves or fails takes no other with it', async (t) => {
  const { net, shared, ask, start, a, b, c, d } = await twoPairs(t);
  const stream = c.stream(d, { intervalMs: 10 });
  const descriptors = () => readdirSync(`/proc/${shared.pid}/fd`).length;

  await b.reaches(a);
  const flood = a.flood(frameOf({ from: a.mac, to: b.mac, tag: '81000002' }), 50_000_000);
  await stream.flows(300);
  a.stop();
  await flood;
  for (const name of ['s0', 's2']) t.is((await net.status(name)).leaseExpiries, 0);

  t.regex(await start('s0'), /named s0 is running already/);
  t.regex(
    await ask('start s4 /dev/null'),
    /cannot enter the network namespace \/dev\/null: it is something else/,
  );
  t.regex(await ask(`start s4 /proc/${shared.pid}/ns/net`), /there is no interface p/);
  const before = descriptors();
  await ask('stop s0');
  await t.throwsAsync(net.status('s0'));
  await until('its sockets to close', () => descriptors() <= before - 6);
  t.is(await start('s0'), 'done');
  await a.reaches(b);

  await ask('break s1');
  await net.ip('s1', 'link set p down');
  await until('the fault', () => shared.output.includes('s1 failed: its log broke'));
  await net.ip('s1', 'link set p up');
  t.is(await start('s1'), 'done');
  await a.reaches(b);
  t.like(await stream.stop(), { lost: 0, duplicates: 0 });

  for (const host of [a, b]) host.child.kill();
  t.like(await transfer(net, 'tcp', b.ip, String(5_000_000)), { intact: true });
});

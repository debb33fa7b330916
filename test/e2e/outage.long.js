// A controller on another machine, and a network between them that drops everything for a while.
import { setTimeout as pause } from 'node:timers/promises';
import ava from 'ava';
import { Net, NETWORK } from '../support/netns.js';
import { until } from '../support/processes.js';
import { needing, program } from '../support/tools.js';
import { certificates } from './certificates.js';

const test = needing(ava, ...NETWORK, program('openssl'), program('ss', 'iproute2'));
/** The promise is 2 s, and the rest is for a busy machine. TCP left to itself takes 10 s after the longest outage. */
const BACK_MS = 3500;

async function remoteController(t) {
  const net = await Net.create(t);
  await net.namespace('s', 'c', 'between');
  await net.cable('s', 'eth0', 'between', 'ps');
  await net.cable('c', 'eth0', 'between', 'pc');
  await net.ip('between', 'link add hub up type bridge', 'link set ps master hub', 'link set pc master hub');
  await net.ip('s', 'address add 10.0.0.1/24 dev eth0');
  await net.ip('c', 'address add 10.0.0.2/24 dev eth0');
  const tls = await certificates(net.dir, 'IP:10.0.0.1');
  net.dataplane('s', '7 mac=02:00:00:00:00:01\n', ['--listen=10.0.0.1:6653', ...tls('switch')]);
  const controller = net.controller('c', ['--connect=10.0.0.1:6653', ...tls('client')]);
  await net.until('s', 'its controller', (status) => status.root);
  return {
    net,
    controller,
    cut: () => net.ip('between', 'link set pc nomaster'),
    mend: () => net.ip('between', 'link set pc master hub'),
    sockets: async (side) =>
      (await net.exec(side, ['ss', '-Htn', 'state', 'established', 'state', 'syn-sent'])).split('\n').length -
      1,
  };
}

for (const outageMs of [1500, 3500, 15_000]) {
  test(`a controller is back soon after an outage of ${outageMs} ms`, async (t) => {
    const { net, controller, cut, mend, sockets } = await remoteController(t);
    const attachments = () => controller.output.match(/attached to/g).length;
    await cut();
    await pause(outageMs);
    await until('it to notice', () => /attached to.*\n.*waiting/.test(controller.output));
    const before = attachments();
    t.true((await sockets('c')) <= 1, 'attempts do not pile up');
    await mend();
    const mendedMs = performance.now();
    await until('a new attachment', () => attachments() > before);
    t.log(`${Math.round(performance.now() - mendedMs)} ms`);
    t.true(performance.now() - mendedMs < BACK_MS);
    await net.until('s', 'its tree', (status) => status.root && status.controllerAttached);
  });
}

test('the dataplane lets the connection go, and a controller whose place was taken ends', async (t) => {
  const { net, controller, cut, mend, sockets } = await remoteController(t);
  await cut();
  await until('the connection to go', async () => (await sockets('s')) === 0);
  net.controller('s');
  await net.until('s', 'another controller', (status) => status.controllerAttached);
  await mend();
  t.is(await controller.exited, 1);
  t.regex(controller.output, /has a controller already/);
});

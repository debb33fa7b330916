// One round of each measurement, for one contender. Every function builds a network of its own and
// resolves to figures by name.
import { readdirSync, readFileSync } from 'node:fs';
import { setTimeout as pause } from 'node:timers/promises';
import { memoryMb } from '../e2e/networks.js';
import { TRIANGLE, wireMesh } from '../support/mesh.js';
import { Net } from '../support/netns.js';
import { until } from '../support/processes.js';

const TRAFFIC_MS = 2000;
const WARM_UP_MS = 300;
const STREAM_INTERVAL_US = 250;
const IDLE_MS = 10_000;
/** V8 tidies its heap once, some 8 to 20 s after a process falls quiet. */
const BEFORE_IDLE_MS = 18_000;

async function inNetwork(measure) {
  const net = await Net.create();
  try {
    return await measure(net);
  } finally {
    await net.close();
  }
}

const reaches = (net, from, to) =>
  until(
    'the hosts to meet',
    async () => (await net.run(from.name, ['ping', '-c1', '-W0.2', to.ip])).status === 0,
    60_000,
  );

/** Hosts a and b at the ends of a row of switches. The first has `idlePorts` more ports, up and in the same VLAN. */
async function row(net, start, { length = 1, idlePorts = 0, tag }) {
  const names = Array.from({ length }, (_, index) => `s${index}`);
  const ports = names.map(() => ({ access: [], trunks: [], tag }));
  await net.namespace(...names, 'spare');
  const a = await net.host('a', 's0', 'pa', { listen: false });
  const b = await net.host('b', names.at(-1), 'pb', { listen: false });
  ports[0].access.push('pa');
  for (let index = 0; index < idlePorts; index++) {
    await net.cable('s0', `x${index}`, 'spare', `x${index}`);
    ports[0].access.push(`x${index}`);
  }
  ports.at(-1).access.push('pb');
  for (let index = 1; index < length; index++) {
    await net.cable(names[index - 1], `t${index}`, names[index], `t${index}`);
    for (const end of [index - 1, index]) ports[end].trunks.push(`t${index}`);
  }
  const switches = [];
  for (const [index, name] of names.entries()) switches.push(await start(net, name, ports[index]));
  await reaches(net, a, b);
  return { b, first: switches[0] };
}

async function roundTripUs(net, b) {
  const output = await net.exec('a', ['ping', '-q', '-c300', '-i0.003', b.ip]);
  return 1000 * Number(/= [\d.]+\/([\d.]+)/.exec(output)[1]);
}

async function tcpGbps(net, b) {
  const server = net.spawn('b', ['iperf3', '--server', '--one-off', '--forceflush']);
  await until('iperf3', () => server.output.includes('listening'));
  const report = JSON.parse(
    await net.exec('a', ['iperf3', '--json', `--time=${TRAFFIC_MS / 1000}`, `--client=${b.ip}`]),
  );
  return report.end.sum_received.bits_per_second / 1e9;
}

/** Counts what reaches b's interface. Half of the addresses are behind each host, and all are in use. */
async function smallKpps(net, load, addresses = 2) {
  const delivered = async () => JSON.parse(await net.ip('b', 'link show eth0'))[0].stats64.rx.packets;
  await net.exec('a', [load, 'teach', 1, addresses / 2]);
  await net.exec('b', [load, 'teach', 2, addresses / 2]);
  await net.exec('a', [load, 'blast', WARM_UP_MS, addresses / 2]);
  const before = await delivered();
  await net.exec('a', [load, 'blast', TRAFFIC_MS, addresses / 2]);
  return ((await delivered()) - before) / TRAFFIC_MS;
}

const peakMb = ({ dataplane }) => dataplane && memoryMb(dataplane.pid);

export const oneSwitch = (start, load) =>
  inNetwork(async (net) => {
    const { b, first } = await row(net, start, {});
    const figures = {
      rtt: await roundTripUs(net, b),
      tcp: await tcpGbps(net, b),
      small: await smallKpps(net, load),
    };
    return { ...figures, manyAddresses: await smallKpps(net, load, 10_000), busyMb: peakMb(first) };
  });

export const manyPorts = (start, load) =>
  inNetwork(async (net) => {
    const { first } = await row(net, start, { idlePorts: 46 });
    return { manyPorts: await smallKpps(net, load), manyPortsMb: peakMb(first) };
  });

export const dot1qTrunk = (start, load) =>
  inNetwork(async (net) => {
    const { b } = await row(net, start, { length: 2 });
    return { trunkTcp: await tcpGbps(net, b), trunkSmall: await smallKpps(net, load) };
  });

export const poliTrunk = (start) =>
  inNetwork(async (net) => ({
    poliTcp: await tcpGbps(net, (await row(net, start, { length: 2, tag: 'poli' })).b),
  }));

/** An RSTP triangle at rest, with a host on each switch. s0 is the root, and s2 blocks its port to s1. */
async function triangle(net, start) {
  const nodes = await wireMesh(net, TRIANGLE, { listen: false });
  const switches = [];
  for (const { index, name, trunks } of nodes) {
    switches.push(
      await start(net, name, { access: ['host'], trunks, protocol: 'rstp', priority: 4096 * (index + 1) }),
    );
  }
  for (const { host } of nodes.slice(1)) await reaches(net, nodes[0].host, host);
  await pause(5000); // The topology change of the start must be over.
  return switches;
}

/** From the last frame that arrived before the cut to the first one after it, less one interval. */
async function outageMs(net, load, cut, receiver) {
  await net.exec(receiver, [load, 'teach', 2, 1]);
  const listener = net.spawn(receiver, [load, 'listen', 1300]);
  await until('the listener', () => listener.output.includes('ready'));
  const ip = net.spawn('s0', ['ip', '-batch', '-']);
  const sending = net.exec('h0', [load, 'stream', 1000, STREAM_INTERVAL_US]);
  await pause(400);
  ip.stdin.write(`link set dev ${cut} down\n`);
  const sent = (await sending).match(/\d+/g).map(Number);
  await new Promise((resolve) => listener.on('close', resolve));
  const arrived = new Set(listener.output.match(/\d+/g).map(Number));
  if (!arrived.has(sent.at(-1))) return Infinity;
  const [first, last] = [
    sent.findIndex((number) => !arrived.has(number)),
    sent.findLastIndex((number) => !arrived.has(number)),
  ];
  return first < 0 ? 0 : ((sent[last + 1] - sent[first - 1] - 1) * STREAM_INTERVAL_US) / 1000;
}

export const directFailure = (start, load) =>
  inNetwork(async (net) => {
    await triangle(net, start);
    return { direct: await outageMs(net, load, 't02', 'h2') };
  });

export const indirectFailure = (start, load) =>
  inNetwork(async (net) => {
    await triangle(net, start);
    return { indirect: await outageMs(net, load, 't01', 'h1') };
  });

function cpuMs({ pid }) {
  const threadNs = (id) => Number(readFileSync(`/proc/${pid}/task/${id}/schedstat`, 'utf8').split(' ')[0]);
  return readdirSync(`/proc/${pid}/task`).reduce((sum, id) => sum + threadNs(id), 0) / 1e6;
}

export const idle = (start) =>
  inNetwork(async (net) => {
    const { dataplane, controller } = (await triangle(net, start))[1];
    await pause(BEFORE_IDLE_MS);
    const before = cpuMs(dataplane) + cpuMs(controller);
    await pause(IDLE_MS);
    const idleCpu = (100 * (cpuMs(dataplane) + cpuMs(controller) - before)) / IDLE_MS;
    return { idleCpu, dataplaneMb: memoryMb(dataplane.pid), controllerMb: memoryMb(controller.pid) };
  });

// Traffic from host a to host b, and what it costs.
import { readFileSync } from 'node:fs';
import { cpus } from 'node:os';
import { NETWORK } from '../support/netns.js';
import { until } from '../support/processes.js';
import { program } from '../support/tools.js';

const WARM_UP_MS = 200;
/** The unit of /proc/stat. */
const TICK_MS = 10;

export const TRAFFIC_NEEDS = [...NETWORK, program('iperf3'), program('ping', 'iputils-ping')];

/** The rows for `roundTripUs`, `tcpGbps` and `smallFrames`. */
export const PATH_FIGURES = {
  tcp: ['TCP (Gbit/s)', 1],
  offered: ['60-byte frames offered (kpps)', 0],
  delivered: ['60-byte frames delivered (kpps)', 0],
  cpuNs: ['processor time for each delivered (ns)', 0],
  rtt: ['ping round trip (µs)', 0],
};

export async function measurePath(row, tools) {
  return { rtt: await roundTripUs(row), tcp: await tcpGbps(row, tools), ...(await smallFrames(row, tools)) };
}

async function roundTripUs({ net, b }) {
  const output = await net.exec('a', ['ping', '-q', '-c200', '-i0.002', b.ip]);
  return 1000 * Number(/= [\d.]+\/([\d.]+)/.exec(output)[1]);
}

export async function tcpGbps({ net, b }, { trafficMs }) {
  const server = net.spawn('b', ['iperf3', '--server', '--one-off', '--forceflush']);
  await until('iperf3', () => server.output.includes('listening'));
  const report = await net.exec('a', ['iperf3', '--json', `--time=${trafficMs / 1000}`, `--client=${b.ip}`]);
  return JSON.parse(report).end.sum_received.bits_per_second / 1e9;
}

/** Half of them are behind each host. */
export async function teachAddresses({ net }, { load }, addresses = 2) {
  await net.exec('a', [load, 'teach', 1, addresses / 2]);
  await net.exec('b', [load, 'teach', 2, addresses / 2]);
}

/** Unicast, with all of the addresses in use. */
export async function smallFrames(row, tools, addresses = 2) {
  await teachAddresses(row, tools, addresses);
  return measureLoad(row, tools, 'blast', addresses / 2);
}

/** For rules to read. Call `teachAddresses` first. */
export const udpFrames = (row, tools) => measureLoad(row, tools, 'udp');

export const broadcasts = (row, tools) => measureLoad(row, tools, 'flood');

export async function interfaceCounters(net, namespace, name) {
  return JSON.parse(await net.ip(namespace, `link show dev ${name}`))[0].stats64;
}

/** Counts what reaches b's interface. */
async function measureLoad({ net }, { load, trafficMs }, kind, ...args) {
  const arrived = async () => (await interfaceCounters(net, 'b', 'eth0')).rx.packets;
  await net.exec('a', [load, kind, WARM_UP_MS, ...args]);
  const [arrivedBefore, busyBefore] = [await arrived(), machineBusyMs()];
  const sent = Number(await net.exec('a', [load, kind, trafficMs, ...args]));
  const busyMs = machineBusyMs() - busyBefore;
  const frames = (await arrived()) - arrivedBefore;
  return { offered: sent / trafficMs, delivered: frames / trafficMs, cpuNs: (1e6 * busyMs) / frames };
}

/**
 * A clock of the whole machine's processor time, since forwarding in a softirq is billed to no switch. It is
 * what remains after idle time, which the kernel measures, whereas it only samples the kinds of work.
 */
function machineBusyMs() {
  const [, , , idle, iowait, , , steal] = readFileSync('/proc/stat', 'utf8').match(/\d+/g).map(Number);
  return cpus().length * performance.now() - TICK_MS * (idle + iowait + steal);
}

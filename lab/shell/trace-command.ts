// `trace`: a frame's way from one host to another, and its reply's way back.
import { isIPv4 } from 'node:net';
import { TreeswitchError } from '../../base/error.js';
import { parsePacketWords } from '../../dataplane/config/rule-line.js';
import type { HostSpec } from '../../topology/model.js';
import type { TopologyIndex } from '../../topology/topology-index.js';
import { parseMac } from '../../wire/ethernet.js';
import type { Packet } from '../../wire/packet.js';
import type { ShellCommand } from './command.js';
import { formatTrace } from './trace-report.js';

export const TRACE_COMMAND: ShellCommand = {
  usage: 'trace <a> <b> [headers]',
  summary: 'follow a frame between two hosts, and its reply, without sending either',
  details:
    'Each dataplane says what it would do now, so the answer depends on the addresses that it has learned.\n' +
    'A host goes by its name, or by its IP or MAC address.\n' +
    'The frame is a ping, unless headers follow in the words of a rule, as in: trace h1 h2 proto=tcp dst-port=23',
  words: [['host'], ['host']],
  variadic: true,
  async run({ lab }, [a, b, ...words]) {
    if (a === undefined || b === undefined) throw new TreeswitchError('write trace <a> <b> [headers]');
    const [from, to] = [hostAt(lab.network, a), hostAt(lab.network, b)];
    if (!from)
      throw new TreeswitchError(`no host has the address ${a}. Type hosts for the addresses`, 'not-found');
    if (!to)
      return console.log(
        `No host has the address ${b}, so nothing would answer. Type hosts for the addresses.`,
      );
    const headers = parsePacketWords(words);
    const there = await lab.trace(from.name, to.name, headers);
    console.log(formatTrace(from.name, to.name, there));
    if (there.drop) return;
    const stray = [headers.dst, headers.ipDst].find((address) => address && !has(to, address));
    if (stray) {
      const owner = lab.network.topology.hosts.find((host) => has(host, stray));
      return console.log(
        `${owner ? `It is ${owner.name} that has` : 'No host has'} the address ${stray}, so no reply is traced.`,
      );
    }
    const { isolation, ...back } = await lab.trace(to.name, from.name, reversed(headers));
    console.log(`\n${formatTrace(to.name, from.name, back, 'The reply')}`);
  },
};

/** Undefined for an address that no host has. Any other word must be a host's name. */
function hostAt(network: TopologyIndex, word: string): HostSpec | undefined {
  const address = isIPv4(word) ? word : parseMac(word);
  if (!address || network.hosts.has(word)) return network.host(word);
  return network.topology.hosts.find((host) => has(host, address));
}

function has({ mac, ip }: HostSpec, address: string): boolean {
  return mac === address || ip.startsWith(`${address}/`);
}

function reversed({ src, dst, ipSrc, ipDst, srcPort, dstPort, ...rest }: Partial<Packet>): Partial<Packet> {
  const swapped = { src: dst, dst: src, ipSrc: ipDst, ipDst: ipSrc, srcPort: dstPort, dstPort: srcPort };
  return {
    ...rest,
    ...Object.fromEntries(Object.entries(swapped).filter(([, value]) => value !== undefined)),
  };
}

// ICMP echo from one host to many, on a raw socket opened in that host's namespace.
import { randomInt } from 'node:crypto';
import { setTimeout as pause } from 'node:timers/promises';
import { TreeswitchError } from '../../../base/error.js';
import { packagePath } from '../../../base/package-root.js';
import type { PingCounts, PingRequest } from './messages.js';
import type { Namespaces } from './namespaces.js';

const INTERVAL_MS = 300;
/** From the last request. It covers one retry of ARP, which Linux makes after a second. */
const PATIENCE_MS = 800;
/** From the last reply, for its duplicates. */
const LINGER_MS = 60;
/** For a round to leave. A socket whose queue is stuck would otherwise be waited on for ever. */
const SENDING_MS = 10_000;
const POLL_MS = 10;

const ECHO_REQUEST = 8;
const ECHO_REPLY = 0;
const CHECKSUM = 2;
const IDENTIFIER = 4;
const SEQUENCE = 6;
/** As long as the system's ping sends. */
const ECHO_BYTES = 64;

/** raw-socket does not keep an open socket from the garbage collector. */
const inUse = new Set<object>();

interface Probe {
  readonly address: string;
  sentMs: number;
  roundTripMs: number;
  answers: number;
}

/** The result for each address, in order. */
export async function ping(request: PingRequest, namespaces: Namespaces): Promise<PingCounts[]> {
  const { node, addresses, count, enough } = request;
  const { default: raw } = await import('raw-socket').catch(() => {
    throw new TreeswitchError(
      `pings need the raw-socket package, built for this Node. To build it, run: node ${packagePath('scripts/build-addon.js')}`,
    );
  });
  const socket = namespaces.within(node, () => raw.createSocket({ protocol: raw.Protocol.ICMP }));
  inUse.add(socket);
  const identifier = randomInt(2 ** 16);
  /** By sequence number. */
  const probes: Probe[] = [];
  const unanswered = new Set(addresses);

  const send = (address: string): Promise<unknown> => {
    const probe: Probe = { address, sentMs: 0, roundTripMs: Infinity, answers: 0 };
    const packet = Buffer.alloc(ECHO_BYTES);
    packet[0] = ECHO_REQUEST;
    packet.writeUInt16BE(identifier, IDENTIFIER);
    packet.writeUInt16BE(probes.push(probe) - 1, SEQUENCE);
    raw.writeChecksum(packet, CHECKSUM, raw.createChecksum(packet));
    const leaving = (): void => void (probe.sentMs = performance.now());
    // A request that cannot leave, for want of a route say, is one that gets no reply.
    return new Promise((sent) => socket.send(packet, 0, ECHO_BYTES, address, leaving, sent));
  };

  let lastReplyMs = 0;
  socket.on('message', (packet: Buffer, source: string) => {
    const probe = probes[sequenceOfReply(packet, identifier)];
    if (probe?.address !== source || probe.answers++ > 0) return;
    lastReplyMs = performance.now();
    probe.roundTripMs = lastReplyMs - probe.sentMs;
    if (tally(probes, source).replies >= enough) unanswered.delete(source);
  });

  const rounds = async (): Promise<void> => {
    for (let round = 1; round <= count && unanswered.size > 0; round++) {
      await Promise.race([Promise.all([...unanswered].map(send)), pause(SENDING_MS)]);
      // While replies keep coming the network is only slow, and more requests would make it slower.
      const [sentMs, quietMs] = [performance.now(), round < count ? INTERVAL_MS : PATIENCE_MS];
      while (unanswered.size > 0 && performance.now() < Math.max(sentMs, lastReplyMs) + quietMs)
        await pause(POLL_MS);
    }
    await pause(LINGER_MS);
  };
  const failure = new Promise((_, reject) => socket.on('error', reject));
  await Promise.race([rounds(), failure]).finally(() => inUse.delete(socket.close()));
  return addresses.map((address) => tally(probes, address));
}

/** -1 unless this IPv4 packet answers one of our requests. */
function sequenceOfReply(packet: Buffer, identifier: number): number {
  const icmp = packet.subarray((packet[0]! & 15) * 4);
  const ours = icmp.length === ECHO_BYTES && icmp[0] === ECHO_REPLY;
  return ours && icmp.readUInt16BE(IDENTIFIER) === identifier ? icmp.readUInt16BE(SEQUENCE) : -1;
}

function tally(probes: readonly Probe[], address: string): PingCounts {
  const sent = probes.filter((probe) => probe.address === address);
  const answered = sent.filter(({ answers }) => answers > 0);
  return {
    sent: sent.length,
    replies: answered.length,
    duplicates: answered.reduce((sum, { answers }) => sum + answers - 1, 0),
    roundTripMs: answered.length > 0 ? Math.min(...answered.map((probe) => probe.roundTripMs)) : undefined,
  };
}

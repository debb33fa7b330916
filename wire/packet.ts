// The headers of a data frame as plain values, under the keys by which a rule matches them.
import { read16, write16 } from './bytes.js';
import { decodeEthernet, ETHER_TYPE, HEADER_BYTES, MIN_FRAME_BYTES, newFrame, parseMac } from './ethernet.js';
import { TYPE_PROBE } from './ethernet.js';
import { formatIp, parseIp } from './ip-address.js';
import { ETHER_TYPES, hasPorts, IP_PROTOCOLS, IpHeaders } from './ip.js';
import { decodeTag, TAG_BYTES } from './tag.js';

/** What a frame does not have is left out. */
export interface Packet {
  readonly src: string;
  readonly dst: string;
  readonly type?: number;
  readonly ipSrc?: string;
  readonly ipDst?: string;
  readonly proto?: number;
  readonly srcPort?: number;
  readonly dstPort?: number;
}

/** RFC 3692 keeps this protocol number for experiments. */
const EXPERIMENT = 253;
const FIRST_DYNAMIC_PORT = 49152;
const HOP_LIMIT = 64;
/** Of zeros. Room for a TCP header. */
const BODY_BYTES = 20;

/** Undefined for a frame that is shorter than its Ethernet header. */
export function decodePacket(frame: Uint8Array): Packet | undefined {
  const ethernet = decodeEthernet(frame);
  if (!ethernet) return undefined;
  const tagBytes = decodeTag(frame) ? TAG_BYTES : 0;
  const type = read16(frame, ETHER_TYPE + tagBytes);
  const ip = new IpHeaders();
  ip.parse(type, frame, HEADER_BYTES + tagBytes, frame.length);
  const { addressBytes, addressesAt, protocol, portsAt } = ip;
  const addressAt = (at: number): string => formatIp(frame.subarray(at, at + addressBytes));
  return {
    src: ethernet.source,
    dst: ethernet.destination,
    type,
    ...(addressBytes > 0 && { ipSrc: addressAt(addressesAt), ipDst: addressAt(addressesAt + addressBytes) }),
    ...(protocol >= 0 && { proto: protocol }),
    ...(portsAt > 0 && { srcPort: read16(frame, portsAt), dstPort: read16(frame, portsAt + 2) }),
  };
}

/**
 * An untagged frame with these headers, to trace or to test with. Its checksums are 0, so no host would take it.
 * Any value of IP makes it IP, and a port makes it TCP unless it says otherwise.
 */
export function encodePacket(packet: Packet): Uint8Array {
  const { ipSrc, ipDst, srcPort, dstPort } = packet;
  const [source, destination] = [ipSrc, ipDst].map((text) => (text === undefined ? [] : read(text, parseIp)));
  const proto = packet.proto ?? ((srcPort ?? dstPort) === undefined ? undefined : IP_PROTOCOLS.tcp);
  const addressBytes = source!.length || destination!.length;
  const ipType = addressBytes === 16 ? ETHER_TYPES.ipv6 : ETHER_TYPES.ipv4;
  const type = packet.type ?? (addressBytes > 0 || proto !== undefined ? ipType : TYPE_PROBE);
  const isIpv6 = type === ETHER_TYPES.ipv6;
  const transportAt = HEADER_BYTES + (isIpv6 ? 40 : 20);
  const length = Math.max(transportAt + BODY_BYTES, MIN_FRAME_BYTES);
  const frame = newFrame(read(packet.dst, parseMac), read(packet.src, parseMac), type, length);
  if (!isIpv6 && type !== ETHER_TYPES.ipv4) return frame;

  const next = proto ?? EXPERIMENT;
  const start = isIpv6
    ? [0x60, 0, 0, 0, 0, BODY_BYTES, next, HOP_LIMIT]
    : [0x45, 0, 0, 20 + BODY_BYTES, 0, 0, 0, 0, HOP_LIMIT, next, 0, 0];
  frame.set(start, HEADER_BYTES);
  frame.set(source!, HEADER_BYTES + start.length);
  frame.set(destination!, transportAt - (isIpv6 ? 16 : 4));
  if (hasPorts(next)) {
    write16(frame, transportAt, srcPort ?? FIRST_DYNAMIC_PORT);
    write16(frame, transportAt + 2, dstPort ?? FIRST_DYNAMIC_PORT);
  }
  return frame;
}

function read<T>(text: string, parse: (text: string) => T | undefined): T {
  const value = parse(text);
  if (value === undefined) throw new RangeError(`${text} is not the address of one host`);
  return value;
}

// All that a rule can match in a frame, as a row of 32-bit words. A match is such a row and a mask.
import { ipTypeOf, type Match } from '../../../proto/rules.js';
import { read16, read32, writeHex } from '../../../wire/bytes.js';
import { DESTINATION, HEADER_BYTES, SOURCE, TYPE_IPV4, TYPE_IPV6 } from '../../../wire/ethernet.js';
import { parsePrefix } from '../../../wire/ip-address.js';
import { IpHeaders } from '../../../wire/ip.js';

// These follow from the port and the Ethernet header.
const PORT_AND_VLAN = 0;
const MACS = 1; // three words, as on the wire
const TYPE = 4;
// These are read from the payload.
const PROTOCOL = 5;
const PORTS = 6;
const IP_SOURCE = 7; // four words
const IP_DESTINATION = 11;

export const ETHERNET_WORDS = 5;
export const KEY_WORDS = 15;

// Beside the type, and beside the protocol: which of the other words mean anything.
const IS_IP = 1 << 16;
const HAS_ADDRESSES = 1 << 8;
const HAS_PROTOCOL = 1 << 9;
const HAS_PORTS = 1 << 10;

/** The key of one frame. One object is filled again for every frame. */
export class FlowKey {
  readonly words = new Int32Array(KEY_WORDS);
  /** Whether any word beyond the Ethernet header's has been filled in. */
  readPayload = false;
  private readonly ip = new IpHeaders();
  private bytes: Uint8Array = new Uint8Array(0);
  private payloadAt = 0;
  private end = 0;

  readEthernet(
    port: number,
    vlan: number,
    bytes: Uint8Array,
    at: number,
    length: number,
    tagBytes: number,
  ): void {
    const { words } = this;
    this.bytes = bytes;
    this.payloadAt = at + HEADER_BYTES + tagBytes;
    this.end = at + length;
    this.readPayload = false;
    const type = read16(bytes, this.payloadAt - 2);
    words[PORT_AND_VLAN] = (port << 16) | vlan;
    for (let index = 0; index < 3; index++) words[MACS + index] = read32(bytes, at + 4 * index);
    words[TYPE] = type === TYPE_IPV4 || type === TYPE_IPV6 ? type | IS_IP : type;
  }

  get isIp(): boolean {
    return (this.words[TYPE]! & IS_IP) !== 0;
  }

  /** Fills in the other words, once for each frame. */
  readIp(): void {
    if (this.readPayload) return;
    this.readPayload = true;
    const { words, ip, bytes } = this;
    ip.parse(words[TYPE]! & 0xffff, bytes, this.payloadAt, this.end);
    const { addressBytes, addressesAt, protocol, portsAt } = ip;
    words[PROTOCOL] =
      (addressBytes === 0 ? 0 : HAS_ADDRESSES) |
      (protocol < 0 ? 0 : HAS_PROTOCOL | protocol) |
      (portsAt === 0 ? 0 : HAS_PORTS);
    words[PORTS] = portsAt === 0 ? 0 : read32(bytes, portsAt);
    for (let index = 0; index < 4; index++) {
      const present = 4 * index < addressBytes;
      words[IP_SOURCE + index] = present ? read32(bytes, addressesAt + 4 * index) : 0;
      words[IP_DESTINATION + index] = present ? read32(bytes, addressesAt + addressBytes + 4 * index) : 0;
    }
  }

  /** The same for every frame of a flow, and for every fragment of a packet. */
  flowHash(seed: number): number {
    const { words } = this;
    let hash = seed;
    for (let index = MACS; index < ETHERNET_WORDS; index++) hash = mix(hash, words[index]!);
    if (!this.isIp) return hash;
    this.readIp();
    for (let index = IP_SOURCE; index < KEY_WORDS; index++) hash = mix(hash, words[index]!);
    return this.ip.fragmented ? hash : mix(mix(hash, words[PROTOCOL]!), words[PORTS]!);
  }
}

/** Stirs a word into a hash. */
export function mix(hash: number, word: number): number {
  const once = Math.imul(hash ^ word, 0x9e3779b1);
  const twice = Math.imul(once ^ (once >>> 15), 0x85ebca6b);
  return twice ^ (twice >>> 13);
}

/** A frame matches if its key, under the mask, is `words`. */
export interface Pattern {
  readonly words: readonly number[];
  readonly mask: readonly number[];
}

/** For a valid match, with its addresses in their canonical spelling. */
export function patternOf(match: Match): Pattern {
  const words = new Array<number>(KEY_WORDS).fill(0);
  const mask = new Array<number>(KEY_WORDS).fill(0);
  const put = (index: number, value: number | undefined, bits: number, shift = 0): void => {
    if (value === undefined) return;
    words[index]! |= (value & bits) << shift;
    mask[index]! |= bits << shift;
  };
  const need = (flag: number): void => {
    put(TYPE, IS_IP, IS_IP);
    put(PROTOCOL, flag, flag);
  };
  const putMac = (at: number, mac: string | undefined): void => {
    if (mac === undefined) return;
    const bytes = new Uint8Array(6);
    writeHex(bytes, 0, mac);
    bytes.forEach((byte, index) => put(MACS + ((at + index) >> 2), byte, 0xff, 24 - 8 * ((at + index) & 3)));
  };
  const putPrefix = (first: number, prefix: string | undefined): void => {
    if (prefix === undefined) return;
    const { address, bits } = parsePrefix(prefix)!;
    need(HAS_ADDRESSES);
    put(TYPE, ipTypeOf(prefix), 0xffff);
    for (let index = 0; 32 * index < bits; index++)
      put(first + index, read32(address, 4 * index), -1 << Math.max(32 * (index + 1) - bits, 0));
  };

  put(PORT_AND_VLAN, match.in, 0xffff, 16);
  put(PORT_AND_VLAN, match.vlan, 0xffff);
  putMac(DESTINATION, match.dst);
  putMac(SOURCE, match.src);
  put(TYPE, match.type, 0xffff);
  putPrefix(IP_SOURCE, match.ipSrc);
  putPrefix(IP_DESTINATION, match.ipDst);
  put(PROTOCOL, match.proto, 0xff);
  put(PORTS, match.srcPort, 0xffff, 16);
  put(PORTS, match.dstPort, 0xffff);
  if (match.proto !== undefined) need(HAS_PROTOCOL);
  if (mask[PORTS] !== 0) need(HAS_PORTS);
  return { words, mask };
}

// Finds the addresses, protocol and ports of an IP packet, however short or odd, and allocates nothing.
import { read16 } from './bytes.js';
import { TYPE_IPV4, TYPE_IPV6 } from './ethernet.js';

export const ETHER_TYPES = { arp: 0x0806, ipv4: TYPE_IPV4, ipv6: TYPE_IPV6 } as const;
export const IP_PROTOCOLS = { icmp: 1, tcp: 6, udp: 17, icmp6: 58, sctp: 132 } as const;

const IPV4 = { bytes: 20, length: 2, fragment: 6, protocol: 9, addresses: 12 } as const;
const IPV6 = { bytes: 40, length: 4, protocol: 6, addresses: 8 } as const;
const IPV4_MORE_FRAGMENTS = 0x2000;
const IPV4_OFFSET = 0x1fff;
const IPV6_OFFSET = 0xfff8;

// IPv6 extension headers. Each has at least 8 bytes, and starts with the type of the next.
const [HOP_BY_HOP, ROUTING, FRAGMENT, AUTHENTICATION, DESTINATION_OPTIONS] = [0, 43, 44, 51, 60];
const EXTENSIONS = new Set([HOP_BY_HOP, ROUTING, FRAGMENT, AUTHENTICATION, DESTINATION_OPTIONS]);
const EXTENSION_BYTES = 8;

export function hasPorts(protocol: number): boolean {
  return protocol === IP_PROTOCOLS.tcp || protocol === IP_PROTOCOLS.udp || protocol === IP_PROTOCOLS.sctp;
}

/** One object is filled again for every packet. */
export class IpHeaders {
  /** 4 or 16, or 0 if there is no whole IP header. */
  addressBytes = 0;
  /** Where the source address is. The destination follows it. */
  addressesAt = 0;
  /** -1 if the packet ends before it is known. */
  protocol = -1;
  /** Where the two ports are, or 0 if they are not in this packet. */
  portsAt = 0;
  fragmented = false;

  /** Reads the bytes from `at` to `end`, which follow the EtherType `type`. */
  parse(type: number, bytes: Uint8Array, at: number, end: number): void {
    this.addressBytes = this.portsAt = 0;
    this.protocol = -1;
    this.fragmented = false;
    if (type === TYPE_IPV4 && at + IPV4.bytes <= end && bytes[at]! >> 4 === 4) this.parseIpv4(bytes, at, end);
    if (type === TYPE_IPV6 && at + IPV6.bytes <= end && bytes[at]! >> 4 === 6) this.parseIpv6(bytes, at, end);
  }

  private parseIpv4(bytes: Uint8Array, at: number, frameEnd: number): void {
    const headerBytes = (bytes[at]! & 15) * 4;
    if (headerBytes < IPV4.bytes) return;
    const fragment = read16(bytes, at + IPV4.fragment);
    this.addressBytes = 4;
    this.addressesAt = at + IPV4.addresses;
    this.protocol = bytes[at + IPV4.protocol]!;
    this.fragmented = (fragment & (IPV4_MORE_FRAGMENTS | IPV4_OFFSET)) !== 0;
    if ((fragment & IPV4_OFFSET) === 0)
      this.findPorts(at + headerBytes, endOf(at, read16(bytes, at + IPV4.length), frameEnd));
  }

  private parseIpv6(bytes: Uint8Array, at: number, frameEnd: number): void {
    this.addressBytes = 16;
    this.addressesAt = at + IPV6.addresses;
    let type = bytes[at + IPV6.protocol]!;
    let next = at + IPV6.bytes;
    const end = endOf(next, read16(bytes, at + IPV6.length), frameEnd);
    while (EXTENSIONS.has(type)) {
      if (next + EXTENSION_BYTES > end) return;
      const following = bytes[next]!;
      if (type === FRAGMENT) {
        this.fragmented = true;
        if ((read16(bytes, next + 2) & IPV6_OFFSET) !== 0) {
          if (!EXTENSIONS.has(following)) this.protocol = following;
          return;
        }
        next += EXTENSION_BYTES;
      } else {
        next += EXTENSION_BYTES + bytes[next + 1]! * (type === AUTHENTICATION ? 4 : 8);
      }
      type = following;
    }
    this.protocol = type;
    this.findPorts(next, end);
  }

  private findPorts(at: number, end: number): void {
    if (hasPorts(this.protocol) && at + 4 <= end) this.portsAt = at;
  }
}

/** Ethernet's padding is no part of a packet. A super-frame beyond 64 KB gives its length as 0. */
function endOf(start: number, length: number, frameEnd: number): number {
  return length === 0 ? frameEnd : Math.min(start + length, frameEnd);
}

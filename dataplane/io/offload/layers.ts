// Finds the IP headers of a super-frame, from the outermost to the one whose payload is to be cut.
//
// The offload header does not mention tunnels, and a UDP tunnel may use any port. But no tunnel header
// has a length in it, so all that matters is where the next IP header starts, and that one gives itself
// away: its length reaches exactly to the frame's end. So VXLAN, Geneve, GUE, GRE, MPLS and inner
// Ethernet headers and tags are all stepped over alike.
import { read16 } from '../../../wire/bytes.js';
import { TYPE_IPV4, TYPE_IPV6 } from '../../../wire/ethernet.js';
import { GRE, IPV4, IPV6, SCTP, UDP } from './headers.js';

const MAX_LAYERS = 4;
/** The most bytes of headers that a segment may repeat. */
const MAX_HEADER_BYTES = 1024;

const HOP_BY_HOP = 0;
const ROUTING = 43;
const DESTINATION_OPTIONS = 60;
const EXTENSION_UNIT = 8;
/** IPv4, IPv6, MPLS and Ethernet, each directly inside IP. */
const BARE_TUNNELS = new Set([4, 41, 137, 143]);

/** An IP header, with its options or extension headers. */
export class Layer {
  at = 0;
  end = 0;
  isIpv4 = false;
  /** What follows it, and where that number is written. */
  protocol = 0;
  protocolAt = 0;
}

export class Layers {
  readonly all = Array.from({ length: MAX_LAYERS }, () => new Layer());
  count = 0;
  /** Where the header that was looked for starts. */
  transportAt = 0;
  private protocol = 0;
  private frameEnd = 0;
  private limit = 0;

  constructor(private readonly bytes: Uint8Array) {}

  get outermost(): Layer {
    return this.all[0]!;
  }

  get innermost(): Layer {
    return this.all[this.count - 1]!;
  }

  /**
   * Looks between the EtherType that ends at `from` and `frameEnd`, for a way to the header of `protocol`
   * at `transportAt`. If that is 0, the first such header will do.
   */
  find(from: number, frameEnd: number, protocol: number, transportAt: number): boolean {
    this.protocol = protocol;
    this.transportAt = transportAt;
    this.frameEnd = frameEnd;
    this.limit = Math.min(frameEnd, from + MAX_HEADER_BYTES);
    const type = read16(this.bytes, from - 2);
    return type === TYPE_IPV4 || type === TYPE_IPV6
      ? this.follow(0, from, type === TYPE_IPV4)
      : this.search(0, from);
  }

  private search(depth: number, from: number): boolean {
    const { bytes, frameEnd } = this;
    for (let at = from; depth < MAX_LAYERS && at + IPV4.bytes <= this.limit; at += 2) {
      const version = bytes[at]! >> 4;
      if (version !== 4 && version !== 6) continue;
      const length = frameEnd - at - (version === 4 ? 0 : IPV6.bytes);
      const declared = read16(bytes, at + (version === 4 ? IPV4.length : IPV6.length));
      // BIG TCP writes 0 for a length that does not fit.
      if (declared === (length > 0xffff ? 0 : length) && this.follow(depth, at, version === 4)) return true;
    }
    return false;
  }

  /** Whether the IP header at `at` leads to the goal. */
  private follow(depth: number, at: number, isIpv4: boolean): boolean {
    const layer = this.all[depth]!;
    if (!this.read(layer, at, isIpv4)) return false;
    const { protocol, end } = layer;
    this.count = depth + 1;
    if (protocol === this.protocol && (this.transportAt === end || this.transportAt === 0)) {
      this.transportAt = end;
      return true;
    }
    if (protocol === GRE.protocol) {
      return this.search(depth + 1, end + GRE.bytes + (this.bytes[end]! & GRE.hasChecksum ? 4 : 0));
    }
    if (protocol !== UDP.protocol) return BARE_TUNNELS.has(protocol) && this.search(depth + 1, end);
    if (this.protocol === SCTP.protocol && this.usesPort(end, SCTP.udpPort)) {
      this.transportAt = end + UDP.bytes;
      return true;
    }
    return this.search(depth + 1, end + UDP.bytes);
  }

  private usesPort(udpAt: number, port: number): boolean {
    return read16(this.bytes, udpAt) === port || read16(this.bytes, udpAt + 2) === port;
  }

  /** False unless the header is whole, and at least a UDP header's worth follows it. */
  private read(layer: Layer, at: number, isIpv4: boolean): boolean {
    const { bytes } = this;
    let protocolAt = at + (isIpv4 ? IPV4.protocol : IPV6.protocol);
    let end = at + (isIpv4 ? (bytes[at]! & 15) * 4 : IPV6.bytes);
    while (!isIpv4 && end < this.limit && isExtension(bytes[protocolAt]!)) {
      protocolAt = end;
      end += (bytes[end + 1]! + 1) * EXTENSION_UNIT;
    }
    layer.at = at;
    layer.end = end;
    layer.isIpv4 = isIpv4;
    layer.protocol = bytes[protocolAt]!;
    layer.protocolAt = protocolAt;
    return end >= at + IPV4.bytes && end + UDP.bytes <= this.limit;
  }
}

/** Whether the transport header at `transportAt` directly follows the IP header at `ipAt`, after its EtherType. */
export function followsIpHeader(bytes: Uint8Array, ipAt: number, transportAt: number): boolean {
  const type = read16(bytes, ipAt - 2);
  if (type === TYPE_IPV4) return transportAt === ipAt + (bytes[ipAt]! & 15) * 4;
  return type === TYPE_IPV6 && transportAt === ipAt + IPV6.bytes;
}

function isExtension(protocol: number): boolean {
  return protocol === HOP_BY_HOP || protocol === ROUTING || protocol === DESTINATION_OPTIONS;
}

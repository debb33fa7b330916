// What a super-frame is made of, as far as its offload header and its contents agree.
import { read16, read32 } from '../../../wire/bytes.js';
import { HEADER_BYTES } from '../../../wire/ethernet.js';
import { sumBytes } from './checksum.js';
import { IPV4, IPV6, SCTP, TCP, UDP } from './headers.js';
import { type Layer, Layers } from './layers.js';
import { checksumStartOf, FRAGMENT_UDP, type Memory, SEGMENT_TCP4, SEGMENT_TCP6 } from './offload-header.js';
import { SEGMENT_UDP, segmentationOf, segmentBytesOf, UNDESCRIBED } from './offload-header.js';

/** Before Linux 6.2, `UDP_SEGMENT` is undescribed too. Nothing tells where its datagrams end, so it is refused. */
const PROTOCOL_OF_KIND = new Map<number, number>([
  [SEGMENT_TCP4, TCP.protocol],
  [SEGMENT_TCP6, TCP.protocol],
  [SEGMENT_UDP, UDP.protocol],
  [FRAGMENT_UDP, UDP.protocol],
  [UNDESCRIBED, SCTP.protocol],
]);

export const MAX_IP_BYTES = 0xffff;
/** Linux's smallest TCP segment is 8 bytes, and it sends at most 128 UDP segments at once. */
const MAX_SEGMENTS = 8192;
/** The hop-by-hop header in which BIG TCP gives its length. Segments have no room for it. */
const JUMBO = { bytes: 8, start: 0x0000c204, startMask: 0x00ffffff } as const;
const CHUNK_HEADER_BYTES = 4;

export class SuperFrame {
  readonly layers: Layers;
  kind = 0;
  protocol = 0;
  segmentBytes = 0;
  /** Where the frame starts, its EtherType ends, its innermost payload starts, and it ends. */
  at = 0;
  networkAt = 0;
  payloadAt = 0;
  end = 0;
  /** The size of the jumbo header after the outermost IP header, or 0. */
  jumboBytes = 0;
  /** For its fragments, if it is an IPv6 datagram, whose sender has chosen none. */
  fragmentId = (Math.random() * 2 ** 32) | 0;

  constructor(private readonly memory: Memory) {
    this.layers = new Layers(memory.bytes);
  }

  /** Reads the super-frame at `at`. False if it cannot be cut. */
  parse(at: number, length: number, tagBytes: number): boolean {
    const { memory, layers } = this;
    this.fragmentId = (this.fragmentId + 1) | 0;
    this.at = at;
    this.networkAt = at + HEADER_BYTES + tagBytes;
    this.end = at + length;
    this.kind = segmentationOf(memory, at);
    this.protocol = PROTOCOL_OF_KIND.get(this.kind) ?? -1;
    this.segmentBytes = segmentBytesOf(memory, at);
    const start = checksumStartOf(memory, at);
    if (!layers.find(this.networkAt, this.end, this.protocol, start && at + start)) return false;
    this.jumboBytes = this.hasJumboHeader(layers.outermost) ? JUMBO.bytes : 0;
    return this.parseTransport(layers.transportAt) && this.payloadAt < this.end;
  }

  /** Whether a packet socket can be told how to cut such a frame. Its header has no words for a tunnel. */
  get isPlain(): boolean {
    const { kind, layers } = this;
    return kind !== FRAGMENT_UDP && kind !== UNDESCRIBED && layers.innermost.at === this.networkAt;
  }

  /** Whether a packet socket takes it as it is. Those that fraglist GRO makes have no unfinished checksum. */
  get isSendable(): boolean {
    const fits = this.end - this.networkAt <= MAX_IP_BYTES && this.jumboBytes === 0;
    return this.isPlain && fits && checksumStartOf(this.memory, this.at) !== 0;
  }

  /** The sum of the pseudo-header for the TCP or UDP header after `layer`, without its length. */
  pseudoSum(layer: Layer): number {
    const { bytes, view } = this.memory;
    const ip = layer.isIpv4 ? IPV4 : IPV6;
    const hasOptions =
      layer.end - layer.at > ip.bytes + (layer === this.layers.outermost ? this.jumboBytes : 0);
    if (!hasOptions || checksumStartOf(this.memory, this.at) === 0) {
      return sumBytes(view, layer.at + ip.addresses, ip.addressBytes) + layer.protocol;
    }
    // A source route changes which addresses count. The sender has left their sum in the checksum's place.
    const length = this.end - layer.end;
    const field = layer.end + (layer.protocol === TCP.protocol ? TCP.checksum : UDP.checksum);
    return read16(bytes, field) + (~length >>> 16) + (~length & 0xffff);
  }

  /** Where the SCTP chunk at `at` ends, with its padding. Past the frame's end if it is damaged. */
  chunkEnd(at: number): number {
    const length = read16(this.memory.bytes, at + SCTP.chunkLength);
    return length < CHUNK_HEADER_BYTES ? this.end + 1 : at + ((length + 3) & ~3);
  }

  private parseTransport(at: number): boolean {
    const { kind, end, layers } = this;
    if (this.protocol === SCTP.protocol) {
      let chunk = (this.payloadAt = at + SCTP.bytes);
      while (chunk < end) chunk = this.chunkEnd(chunk);
      return chunk === end;
    }
    const isTcp = this.protocol === TCP.protocol;
    this.payloadAt = at + (isTcp ? (this.memory.bytes[at + TCP.dataOffset]! >> 4) * 4 : UDP.bytes);
    if (kind === FRAGMENT_UDP) return layers.count === 1 && end - at <= MAX_IP_BYTES && this.jumboBytes === 0;
    if (isTcp && (this.payloadAt < at + TCP.bytes || layers.innermost.isIpv4 !== (kind === SEGMENT_TCP4))) {
      return false;
    }
    const longest = this.payloadAt - this.networkAt + Math.min(this.segmentBytes, end - this.payloadAt);
    return longest <= MAX_IP_BYTES && end - this.payloadAt <= this.segmentBytes * MAX_SEGMENTS;
  }

  private hasJumboHeader({ at, end, isIpv4 }: Layer): boolean {
    const { bytes } = this.memory;
    if (isIpv4 || end === at + IPV6.bytes || bytes[at + IPV6.protocol] !== 0) return false;
    return (read32(bytes, at + IPV6.bytes) & JUMBO.startMask) === JUMBO.start;
  }
}

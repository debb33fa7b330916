// Cuts a TCP or UDP super-frame into ordinary frames. The kernel would do this itself, but it cannot
// find the IP header behind a Poli tag.
import { read16, read32, write16, write32 } from '../../wire/bytes.js';
import { HEADER_BYTES, TYPE_IPV4, TYPE_IPV6 } from '../../wire/ethernet.js';
import { finishSum, sumBytes } from './checksum.js';
import { IPV4, IPV6, TCP, TCP_FLAGS, UDP } from './headers.js';
import { checksumStartOf, type Memory, SEGMENT_TCP4, SEGMENT_TCP6, SEGMENT_UDP } from './offload.js';
import { segmentationOf, segmentBytesOf } from './offload.js';

const HOP_BY_HOP = 0;
const DESTINATION_OPTIONS = 60;
const FIRST_ONLY = TCP_FLAGS.cwr;
const LAST_ONLY = TCP_FLAGS.fin | TCP_FLAGS.psh;

/** The most bytes of IP and transport headers that a segment may repeat. */
const MAX_HEADER_BYTES = 512;
/** Linux's smallest TCP segment is 8 bytes, and it sends at most 128 UDP segments at once. */
const MAX_SEGMENTS = 8192;

export class Segmenter {
  /** Where the super-frame's IP header and its payload start, and where it ends. */
  ipAt = 0;
  payloadAt = 0;
  end = 0;
  segmentBytes = 0;
  private ipBytes = 0;
  private isIpv4 = false;
  private isTcp = false;
  private pseudoSum = 0;

  constructor(private readonly memory: Memory) {}

  /** Reads the super-frame at `at`. False if it is not plain TCP or UDP, as its offload header says. */
  parse(at: number, length: number, tagBytes: number): boolean {
    const { memory } = this;
    this.ipAt = at + HEADER_BYTES + tagBytes;
    this.end = at + length;
    this.segmentBytes = segmentBytesOf(memory, at);
    const protocol = this.parseIp();
    const kind = segmentationOf(memory, at);
    this.isTcp = protocol === TCP.protocol && kind === (this.isIpv4 ? SEGMENT_TCP4 : SEGMENT_TCP6);
    if (!this.isTcp && !(protocol === UDP.protocol && kind === SEGMENT_UDP)) return false;

    const transportAt = this.ipAt + this.ipBytes;
    const checksumStart = checksumStartOf(memory, at);
    // In a tunnel's super-frame, the offload is about the inner packet.
    if (checksumStart !== 0 && at + checksumStart !== transportAt) return false;
    const leastBytes = this.isTcp ? TCP.bytes : UDP.bytes;
    if (transportAt + leastBytes > this.end) return false;
    const transportBytes = this.isTcp ? (memory.bytes[transportAt + TCP.dataOffset]! >> 4) * 4 : UDP.bytes;
    this.payloadAt = transportAt + transportBytes;

    const ip = this.isIpv4 ? IPV4 : IPV6;
    this.pseudoSum = sumBytes(memory.view, this.ipAt + ip.addresses, ip.addressBytes) + protocol;
    return (
      transportBytes >= leastBytes &&
      this.payloadAt < this.end &&
      this.payloadAt - this.ipAt <= MAX_HEADER_BYTES &&
      this.end - this.payloadAt <= this.segmentBytes * MAX_SEGMENTS
    );
  }

  /** Writes at `to` the IP and transport headers of the segment whose payload is `length` bytes at `from`. */
  writeHeaders(to: number, from: number, length: number): void {
    const { bytes, view } = this.memory;
    const headerBytes = this.payloadAt - this.ipAt;
    const offset = from - this.payloadAt;
    bytes.copyWithin(to, this.ipAt, this.payloadAt);

    if (this.isIpv4) {
      write16(bytes, to + IPV4.length, headerBytes + length);
      write16(bytes, to + IPV4.id, read16(bytes, to + IPV4.id) + offset / this.segmentBytes);
      write16(bytes, to + IPV4.checksum, 0);
      write16(bytes, to + IPV4.checksum, finishSum(sumBytes(view, to, this.ipBytes)));
    } else {
      write16(bytes, to + IPV6.length, headerBytes - IPV6.bytes + length);
    }

    const transportAt = to + this.ipBytes;
    const transportBytes = headerBytes - this.ipBytes;
    if (this.isTcp) {
      write32(bytes, transportAt + TCP.sequence, (read32(bytes, transportAt + TCP.sequence) + offset) | 0);
      bytes[transportAt + TCP.flags]! &= ~(
        (offset > 0 ? FIRST_ONLY : 0) | (from + length < this.end ? LAST_ONLY : 0)
      );
    } else {
      write16(bytes, transportAt + UDP.length, transportBytes + length);
    }
    const checksumAt = transportAt + (this.isTcp ? TCP.checksum : UDP.checksum);
    write16(bytes, checksumAt, 0);
    const covered = sumBytes(view, transportAt, transportBytes) + this.memory.sumPayload(from, length);
    const checksum = finishSum(this.pseudoSum + transportBytes + length + covered);
    // To UDP, 0 means that there is no checksum.
    write16(bytes, checksumAt, checksum === 0 && !this.isTcp ? 0xffff : checksum);
  }

  /** Returns the transport protocol, or -1 if there is no whole IP header. */
  private parseIp(): number {
    const { ipAt, end } = this;
    const { bytes } = this.memory;
    const type = read16(bytes, ipAt - 2);
    this.isIpv4 = type === TYPE_IPV4;
    if (this.isIpv4 && ipAt + IPV4.bytes <= end) {
      this.ipBytes = (bytes[ipAt]! & 15) * 4;
      return this.ipBytes >= IPV4.bytes ? bytes[ipAt + IPV4.protocol]! : -1;
    }
    if (type !== TYPE_IPV6 || ipAt + IPV6.bytes > end) return -1;
    let protocol = bytes[ipAt + IPV6.protocol]!;
    this.ipBytes = IPV6.bytes;
    while ((protocol === HOP_BY_HOP || protocol === DESTINATION_OPTIONS) && ipAt + this.ipBytes + 8 <= end) {
      protocol = bytes[ipAt + this.ipBytes]!;
      this.ipBytes += (bytes[ipAt + this.ipBytes + 1]! + 1) * 8;
    }
    return protocol;
  }
}

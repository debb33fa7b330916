// Joins TCP segments that came over a Poli trunk back into a super-frame, which the host then takes in
// one go. It is the segmenter's inverse, under the rule of the kernel's own receive offload: only
// segments that would come out of cutting the result again, bit for bit.
import { read16, read32, write16 } from '../../../wire/bytes.js';
import { HEADER_BYTES, TYPE_IPV4, TYPE_IPV6 } from '../../../wire/ethernet.js';
import { TAG_BYTES } from '../../../wire/tag.js';
import type { SwitchPort } from '../../core/switch-port.js';
import type { FrameBuffers } from '../frame-buffers.js';
import { finishSum, sumBytes } from './checksum.js';
import { IPV4, IPV6, TCP, TCP_FLAGS } from './headers.js';
import { hasOffload, markSuperFrame, SEGMENT_TCP4, SEGMENT_TCP6 } from './offload-header.js';

const IP = HEADER_BYTES + TAG_BYTES;
const IPV4_WITHOUT_OPTIONS = 0x45;
const DONT_FRAGMENT = 0x4000;
const MAX_FRAME_BYTES = 0xffff;

export class Coalescer {
  /** The frame being held, if `port` is set. Its IP and TCP headers are those of its first segment. */
  private port: SwitchPort | undefined = undefined;
  private at = 0;
  private length = 0;
  private tcp = 0;
  private payload = 0;
  private segmentBytes = 0;
  private segments = 0;
  private mostBytes = 0;

  /** `send` is given each frame that was held, whether or not it has grown. */
  constructor(
    private readonly memory: FrameBuffers,
    private readonly send: (port: SwitchPort, at: number, length: number) => void,
  ) {}

  /**
   * Takes the tagged frame at `at` if it is a plain TCP segment. Its payload may be moved back over
   * whatever lies before it, so `flush` before any other frame is queued.
   */
  take(port: SwitchPort, at: number, length: number): boolean {
    const tcp = this.findTcp(at, length);
    const payload = tcp === 0 ? 0 : tcp + (this.memory.bytes[at + tcp + TCP.dataOffset]! >> 4) * 4;
    if (payload < tcp + TCP.bytes || payload >= length) return false;
    if (port === this.port && payload === this.payload && this.continues(at, length)) {
      this.append(at, length);
      return true;
    }
    this.flush();
    this.port = port;
    this.at = at;
    this.length = length;
    this.tcp = tcp;
    this.payload = payload;
    this.segmentBytes = length - payload;
    this.segments = 1;
    this.mostBytes = Math.min(MAX_FRAME_BYTES, this.memory.maxBurstBytes(port));
    return true;
  }

  flush(): void {
    const { port } = this;
    if (!port) return;
    this.port = undefined;
    if (this.segments > 1) this.rewriteHeaders();
    this.send(port, this.at, this.length);
  }

  /** Where the TCP header is in the frame, or 0 unless it is whole, unpadded, and free of IP options. */
  private findTcp(at: number, length: number): number {
    const { bytes } = this.memory;
    const ip = at + IP;
    if (length < IP + IPV4.bytes + TCP.bytes || hasOffload(this.memory, at)) return 0;
    const type = read16(bytes, ip - 2);
    if (type === TYPE_IPV6) {
      const plain =
        bytes[ip + IPV6.protocol] === TCP.protocol &&
        read16(bytes, ip + IPV6.length) === length - IP - IPV6.bytes;
      return plain ? IP + IPV6.bytes : 0;
    }
    const plain =
      type === TYPE_IPV4 &&
      bytes[ip] === IPV4_WITHOUT_OPTIONS &&
      bytes[ip + IPV4.protocol] === TCP.protocol &&
      (read16(bytes, ip + IPV4.fragment) & ~DONT_FRAGMENT) === 0 &&
      read16(bytes, ip + IPV4.length) === length - IP;
    return plain ? IP + IPV4.bytes : 0;
  }

  private get isIpv4(): boolean {
    return this.tcp === IP + IPV4.bytes;
  }

  /** Whether the frame at `at` is the next segment of the one being held. */
  private continues(at: number, length: number): boolean {
    const { bytes } = this.memory;
    const { at: first, tcp, payload, segmentBytes, segments } = this;
    const sameIp = this.isIpv4
      ? this.same(at, 0, IP + IPV4.length) &&
        this.same(at, IP + IPV4.fragment, IP + IPV4.checksum) &&
        read16(bytes, at + IP + IPV4.id) === ((read16(bytes, first + IP + IPV4.id) + segments) & 0xffff) &&
        this.same(at, IP + IPV4.addresses, tcp + TCP.sequence)
      : this.same(at, 0, IP + IPV6.length) && this.same(at, IP + IPV6.protocol, tcp + TCP.sequence);
    return (
      sameIp &&
      this.length === payload + segments * segmentBytes &&
      length - payload <= segmentBytes &&
      this.length + length - payload <= this.mostBytes &&
      read32(bytes, at + tcp + TCP.sequence) ===
        ((read32(bytes, first + tcp + TCP.sequence) + segments * segmentBytes) | 0) &&
      bytes[first + tcp + TCP.flags] === TCP_FLAGS.ack &&
      (bytes[at + tcp + TCP.flags]! & ~TCP_FLAGS.psh) === TCP_FLAGS.ack &&
      this.same(at, tcp + TCP.ack, tcp + TCP.flags) &&
      this.same(at, tcp + TCP.window, tcp + TCP.checksum) &&
      this.same(at, tcp + TCP.urgent, payload) &&
      // The host will trust the result, so a damaged segment must be left for it to find.
      this.isIntact(at, length) &&
      (segments > 1 || this.isIntact(first, this.length))
    );
  }

  private same(at: number, from: number, to: number): boolean {
    const { view } = this.memory;
    const first = this.at;
    let difference = (to - from) & 1 ? view.getUint8(at + from) ^ view.getUint8(first + from++) : 0;
    for (; from < to; from += 2)
      difference |= view.getUint16(at + from, true) ^ view.getUint16(first + from, true);
    return difference === 0;
  }

  private isIntact(at: number, length: number): boolean {
    const { view } = this.memory;
    if (this.isIpv4 && finishSum(sumBytes(view, at + IP, IPV4.bytes)) !== 0) return false;
    return (
      finishSum(this.pseudoSum(at, length) + this.memory.sumPayload(at + this.tcp, length - this.tcp)) === 0
    );
  }

  private pseudoSum(at: number, length: number): number {
    const addresses = IP + (this.isIpv4 ? IPV4.addresses : IPV6.addresses);
    return (
      sumBytes(this.memory.view, at + addresses, this.tcp - addresses) + TCP.protocol + length - this.tcp
    );
  }

  private append(at: number, length: number): void {
    const { bytes } = this.memory;
    bytes[this.at + this.tcp + TCP.flags] = bytes[at + this.tcp + TCP.flags]!;
    bytes.copyWithin(this.at + this.length, at + this.payload, at + length);
    this.length += length - this.payload;
    this.segments++;
  }

  private rewriteHeaders(): void {
    const { memory, at, length, tcp, isIpv4 } = this;
    const { bytes, view } = memory;
    const ip = at + IP;
    if (isIpv4) {
      write16(bytes, ip + IPV4.length, length - IP);
      write16(bytes, ip + IPV4.checksum, 0);
      write16(bytes, ip + IPV4.checksum, finishSum(sumBytes(view, ip, IPV4.bytes)));
    } else {
      write16(bytes, ip + IPV6.length, length - tcp);
    }
    // An unfinished checksum holds the pseudo-header's sum, not inverted.
    write16(bytes, at + tcp + TCP.checksum, ~finishSum(this.pseudoSum(at, length)));
    markSuperFrame(memory, at, isIpv4 ? SEGMENT_TCP4 : SEGMENT_TCP6, tcp, this.payload, this.segmentBytes);
  }
}

// Cuts a super-frame where the kernel cannot: behind a Poli tag, inside a tunnel, above 64 KB, or for want
// of an offload header that says how.
import { read32, write32 } from '../../../wire/bytes.js';
import { TAG_BYTES, TPID_POLI } from '../../../wire/tag.js';
import type { SwitchPort } from '../../core/switch-port.js';
import type { FrameBuffers } from '../frame-buffers.js';
import { crc32c } from './checksum.js';
import { IPV6_FRAGMENT, SCTP, TCP, TCP_FLAGS, UDP } from './headers.js';
import { CLASSIC_ECN, FRAGMENT_UDP, hasClassicEcn, markSuperFrame } from './offload-header.js';
import { Piece } from './piece.js';
import { MAX_IP_BYTES, type SuperFrame } from './super-frame.js';

/** Where the sender's segment size is not known, packets of IPv6's least MTU are sure to fit. */
const SAFE_MTU = 1280;
/** The most that every kernel takes in one UDP super-frame. */
const MAX_UDP_SEGMENTS = 64;

export class Segmenter {
  private readonly piece: Piece;

  constructor(
    private readonly buffers: FrameBuffers,
    private readonly frame: SuperFrame,
  ) {
    this.piece = new Piece(buffers, frame);
  }

  /** Queues the pieces of the super-frame that was parsed last, each with `tag` unless that is 0. */
  send(port: SwitchPort, tag: number): void {
    if (this.frame.kind === FRAGMENT_UDP) this.sendFragments(port, tag);
    else if (this.frame.protocol === SCTP.protocol) this.sendChunks(port, tag);
    else this.sendSegments(port, tag);
  }

  /** TCP and UDP. If the kernel can cut smaller super-frames, it is given those. */
  private sendSegments(port: SwitchPort, tag: number): void {
    const { buffers, frame, piece } = this;
    const { payloadAt, end, segmentBytes } = frame;
    const segments = frame.isPlain && tag >>> 16 !== TPID_POLI ? this.mostSegments(port) : 1;
    for (let index = 0, from = payloadAt; from < end; index += segments, from += segments * segmentBytes) {
      const length = Math.min(segments * segmentBytes, end - from);
      piece.begin(tag, payloadAt);
      const transportAt = piece.copyOf(frame.layers.transportAt);
      if (frame.protocol === TCP.protocol) this.fitTcp(transportAt, from, length);
      if (length > segmentBytes) {
        const kind = frame.kind | (index === 0 && hasClassicEcn(buffers, frame.at) ? CLASSIC_ECN : 0);
        markSuperFrame(
          buffers,
          piece.at,
          kind,
          transportAt - piece.at,
          piece.headEnd - piece.at,
          segmentBytes,
        );
      }
      this.fitLayers(length, length > segmentBytes ? undefined : buffers.sumPayload(from, length), index);
      piece.queue(port, from, length);
    }
  }

  private mostSegments(port: SwitchPort): number {
    const { at, payloadAt, segmentBytes, protocol } = this.frame;
    const mostBytes = Math.min(MAX_IP_BYTES, this.buffers.maxBurstBytes(port));
    const fitting = Math.max(Math.floor((mostBytes - (payloadAt - at) - TAG_BYTES) / segmentBytes), 1);
    return protocol === UDP.protocol ? Math.min(fitting, MAX_UDP_SEGMENTS) : fitting;
  }

  private fitTcp(at: number, from: number, length: number): void {
    const { buffers, frame } = this;
    const { bytes } = buffers;
    const offset = from - frame.payloadAt;
    write32(bytes, at + TCP.sequence, (read32(bytes, at + TCP.sequence) + offset) | 0);
    if (offset > 0 && hasClassicEcn(buffers, frame.at)) bytes[at + TCP.flags]! &= ~TCP_FLAGS.cwr;
    if (from + length < frame.end) bytes[at + TCP.flags]! &= ~(TCP_FLAGS.fin | TCP_FLAGS.psh);
  }

  /** SCTP, whose packets may be bundled anew from whole chunks. */
  private sendChunks(port: SwitchPort, tag: number): void {
    const { buffers, frame, piece } = this;
    const { bytes, view } = buffers;
    for (let index = 0, from = frame.payloadAt; from < frame.end; index++) {
      const length = this.bundleEnd(from) - from;
      piece.begin(tag, frame.payloadAt);
      const at = piece.copyOf(frame.layers.transportAt);
      view.setInt32(at + SCTP.checksum, 0);
      view.setInt32(at + SCTP.checksum, crc32c(bytes, from, length, crc32c(bytes, at, SCTP.bytes)), true);
      this.fitLayers(length, buffers.sumPayload(from, length), index);
      piece.queue(port, from, length);
      from += length;
    }
  }

  /** Where the chunks end that share a packet with the one at `from`. */
  private bundleEnd(from: number): number {
    const { frame } = this;
    const { bytes } = this.buffers;
    // An AUTH chunk signs the rest of its packet, so those chunks stay together.
    const limit =
      bytes[from] === SCTP.authChunk ? frame.end : from + SAFE_MTU - (frame.payloadAt - frame.networkAt);
    let end = frame.chunkEnd(from);
    while (end < frame.end && bytes[end] !== SCTP.authChunk && frame.chunkEnd(end) <= limit)
      end = frame.chunkEnd(end);
    return end;
  }

  /** From the inside out, since a tunnel's checksum covers the headers within it. */
  private fitLayers(payloadBytes: number, payloadSum: number | undefined, index: number): void {
    const { all, count } = this.frame.layers;
    for (let depth = count - 1; depth >= 0; depth--) {
      this.piece.fitTransport(all[depth]!, payloadBytes, payloadSum);
      this.piece.fitIp(all[depth]!, payloadBytes, index);
    }
  }

  /** One UDP datagram. The first fragment's head holds the UDP header, whose checksum covers them all. */
  private sendFragments(port: SwitchPort, tag: number): void {
    const { buffers, frame, piece } = this;
    const { payloadAt, end } = frame;
    const layer = frame.layers.innermost;
    const step = (SAFE_MTU - (layer.end - frame.networkAt) - IPV6_FRAGMENT.bytes) & ~7;
    for (let start = layer.end; start < end; start += step) {
      const isFirst = start === layer.end;
      const from = isFirst ? payloadAt : start;
      const length = Math.min(start + step, end) - from;
      piece.begin(tag, isFirst ? payloadAt : layer.end);
      if (isFirst) piece.fitTransport(layer, end - payloadAt, buffers.sumPayload(payloadAt, end - payloadAt));
      piece.markFragment(layer, frame.fragmentId, start - layer.end, start + step < end);
      piece.fitIp(layer, length, 0);
      piece.queue(port, from, length);
    }
  }
}

// Carries out a verdict: queues a copy of the frame for each egress port, with that port's tag.
import { read16, write32 } from '../../wire/bytes.js';
import { ETHER_TYPE, HEADER_BYTES } from '../../wire/ethernet.js';
import { TAG_BYTES, TPID_POLI } from '../../wire/tag.js';
import type { Forwarder, Verdict } from '../core/forwarding.js';
import type { SwitchPort } from '../core/switch-port.js';
import type { FrameBuffers } from './frame-buffers.js';
import { Coalescer } from './coalescer.js';
import { finishChecksum, NOT_SEGMENTED, OFFLOAD_BYTES, segmentationOf, shiftOffload } from './offload.js';
import { Segmenter } from './segmenter.js';

export class Egress {
  private readonly segmenter: Segmenter;
  private readonly coalescer: Coalescer;

  constructor(
    private readonly buffers: FrameBuffers,
    private readonly forwarder: Forwarder,
  ) {
    this.segmenter = new Segmenter(buffers);
    this.coalescer = new Coalescer(buffers, (port, at, length) =>
      sendRetagged(buffers, port, at, length, TAG_BYTES, 0),
    );
  }

  /** For the frame of `length` bytes at `at` in the buffers, which `verdict` is about. */
  send(verdict: Verdict, at: number, length: number): void {
    const { buffers, forwarder } = this;
    const { egress, egressCount, tagBytes } = verdict;
    const leavesPoli =
      verdict.action === 'forward' && tagBytes !== 0 && read16(buffers.bytes, at + ETHER_TYPE) === TPID_POLI;
    if (leavesPoli && forwarder.tagOn(egress[0]!) === 0 && this.coalescer.take(egress[0]!, at, length))
      return;
    this.coalescer.flush();

    // The kernel can do no offload behind a Poli tag, so those copies are finished here. They go first,
    // because finishing a checksum changes the bytes that all copies share.
    let others = egressCount;
    for (let index = 0; index < egressCount; index++) {
      const tag = forwarder.tagOn(egress[index]!);
      if (tag >>> 16 !== TPID_POLI) continue;
      this.sendFinished(egress[index]!, at, length, tagBytes, tag);
      others--;
    }
    for (let index = 0; others > 0; index++) {
      const tag = forwarder.tagOn(egress[index]!);
      if (tag >>> 16 === TPID_POLI) continue;
      sendRetagged(buffers, egress[index]!, at, length, tagBytes, tag);
      others--;
    }
  }

  /** Sends all that is held or queued. Call it before the batch is filled again. */
  flush(): void {
    this.coalescer.flush();
    this.buffers.flush();
  }

  private sendFinished(port: SwitchPort, at: number, length: number, oldTagBytes: number, tag: number): void {
    const { buffers, segmenter } = this;
    if (segmentationOf(buffers, at) === NOT_SEGMENTED) {
      if (finishChecksum(buffers, at, length)) sendRetagged(buffers, port, at, length, oldTagBytes, tag);
      else port.countDrop('bad-offload');
      return;
    }
    if (!segmenter.parse(at, length, oldTagBytes)) {
      port.countDrop('bad-offload');
      return;
    }
    const { bytes } = buffers;
    const { ipAt, payloadAt, end, segmentBytes } = segmenter;
    const ipOffset = OFFLOAD_BYTES + HEADER_BYTES + TAG_BYTES;
    const headLength = ipOffset + payloadAt - ipAt;
    for (let from = payloadAt; from < end; from += segmentBytes) {
      const payloadBytes = Math.min(segmentBytes, end - from);
      const head = buffers.reserveHead(headLength);
      for (let index = 0; index < OFFLOAD_BYTES; index++) bytes[head + index] = 0;
      copyBytes(buffers, head + OFFLOAD_BYTES, at, ETHER_TYPE);
      write32(bytes, head + OFFLOAD_BYTES + ETHER_TYPE, tag);
      copyBytes(buffers, head + ipOffset - 2, ipAt - 2, 2);
      segmenter.writeHeaders(head + ipOffset, from, payloadBytes);
      buffers.queue(port, head, headLength, from, payloadBytes);
    }
  }
}

function sendRetagged(
  buffers: FrameBuffers,
  port: SwitchPort,
  at: number,
  length: number,
  oldTagBytes: number,
  tag: number,
): void {
  const tagBytes = tag === 0 ? 0 : TAG_BYTES;
  if (tagBytes === oldTagBytes && (tag === 0 || buffers.view.getInt32(at + ETHER_TYPE) === tag)) {
    buffers.queue(port, at - OFFLOAD_BYTES, OFFLOAD_BYTES + length, 0, 0);
    return;
  }
  const headLength = OFFLOAD_BYTES + ETHER_TYPE + tagBytes;
  const head = buffers.reserveHead(headLength);
  copyBytes(buffers, head, at - OFFLOAD_BYTES, OFFLOAD_BYTES + ETHER_TYPE);
  if (tag !== 0) write32(buffers.bytes, head + OFFLOAD_BYTES + ETHER_TYPE, tag);
  shiftOffload(buffers, head + OFFLOAD_BYTES, tagBytes - oldTagBytes);
  buffers.queue(port, head, headLength, at + ETHER_TYPE + oldTagBytes, length - ETHER_TYPE - oldTagBytes);
}

/** For an even few bytes, where this beats a call to `copyWithin`. */
function copyBytes({ view }: FrameBuffers, to: number, from: number, length: number): void {
  for (let index = 0; index < length; index += 2)
    view.setUint16(to + index, view.getUint16(from + index, true), true);
}

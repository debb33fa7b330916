// Carries out a verdict: queues a copy of the frame for each egress port, with that port's tag.
import { read16, write32 } from '../../wire/bytes.js';
import { ETHER_TYPE, HEADER_BYTES } from '../../wire/ethernet.js';
import { TAG_BYTES, TPID_POLI } from '../../wire/tag.js';
import type { Forwarder, Verdict } from '../core/forwarding.js';
import type { SwitchPort } from '../core/switch-port.js';
import type { FrameBuffers } from './frame-buffers.js';
import { Coalescer } from './offload/coalescer.js';
import { followsIpHeader } from './offload/layers.js';
import { checksumStartOf, finishChecksum, needsCrc, NOT_SEGMENTED } from './offload/offload-header.js';
import { OFFLOAD_BYTES, segmentationOf, shiftOffload } from './offload/offload-header.js';
import { Segmenter } from './offload/segmenter.js';
import { SuperFrame } from './offload/super-frame.js';

export class Egress {
  private readonly superFrame: SuperFrame;
  private readonly segmenter: Segmenter;
  private readonly coalescer: Coalescer;

  constructor(
    private readonly buffers: FrameBuffers,
    private readonly forwarder: Forwarder,
  ) {
    this.superFrame = new SuperFrame(buffers);
    this.segmenter = new Segmenter(buffers, this.superFrame);
    this.coalescer = new Coalescer(buffers, (port, at, length) =>
      sendRetagged(buffers, port, at, length, TAG_BYTES, 0),
    );
  }

  /** For the frame of `length` bytes at `at` in the buffers, which `verdict` is about. */
  send(verdict: Verdict, at: number, length: number): void {
    const { buffers, forwarder } = this;
    const { egress, egressCount, tagBytes } = verdict;
    const leavesPoli =
      verdict.action === 'forward' &&
      egressCount === 1 &&
      tagBytes !== 0 &&
      read16(buffers.bytes, at + ETHER_TYPE) === TPID_POLI;
    if (leavesPoli && forwarder.tagOn(egress[0]!) === 0 && this.coalescer.take(egress[0]!, at, length)) {
      buffers.vlan = verdict.vlan;
      return;
    }
    this.coalescer.flush();
    // Not before: what the coalescer held is of an earlier frame's VLAN.
    buffers.vlan = verdict.vlan;

    if (segmentationOf(buffers, at) !== NOT_SEGMENTED) return this.sendSuperFrame(verdict, at, length);
    if (this.mustFinishChecksum(verdict, at) && !finishChecksum(buffers, at, length)) return refuse(verdict);
    for (let index = 0; index < egressCount; index++) {
      sendRetagged(buffers, egress[index]!, at, length, tagBytes, forwarder.tagOn(egress[index]!));
    }
  }

  /** Sends all that is held or queued. Call it before the batch is filled again. */
  flush(): void {
    this.coalescer.flush();
    this.buffers.flush();
  }

  /**
   * The kernel finds nothing behind a Poli tag. And a packet socket cannot say that a checksum is SCTP's, or
   * lies inside a tunnel, so a network card would write the wrong one.
   */
  private mustFinishChecksum({ egress, egressCount, tagBytes }: Verdict, at: number): boolean {
    const { buffers } = this;
    const start = checksumStartOf(buffers, at);
    if (start === 0 || egressCount === 0) return false;
    for (let index = 0; index < egressCount; index++) {
      if (this.forwarder.tagOn(egress[index]!) >>> 16 === TPID_POLI) return true;
    }
    return needsCrc(buffers, at) || !followsIpHeader(buffers.bytes, at + HEADER_BYTES + tagBytes, at + start);
  }

  private sendSuperFrame(verdict: Verdict, at: number, length: number): void {
    const { superFrame } = this;
    const { egress, egressCount, tagBytes } = verdict;
    if (!superFrame.parse(at, length, tagBytes)) return refuse(verdict);
    for (let index = 0; index < egressCount; index++) {
      const port = egress[index]!;
      const tag = this.forwarder.tagOn(port);
      const staysWhole =
        superFrame.isSendable && tag >>> 16 !== TPID_POLI && length <= this.buffers.maxBurstBytes(port);
      if (staysWhole) sendRetagged(this.buffers, port, at, length, tagBytes, tag);
      else this.segmenter.send(port, tag);
    }
  }
}

function refuse({ egress, egressCount }: Verdict): void {
  for (let index = 0; index < egressCount; index++) egress[index]!.countDrop('bad-offload');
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

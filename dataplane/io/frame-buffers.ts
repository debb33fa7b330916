// The memory that the addon shares with us. Frames are received into it and sent from it, so forwarding
// one allocates nothing and copies at most a header.
//
//   bytes:     received frames, each behind its offload header | headers written for outgoing frames
//   received:  for each frame: its port's ID, where it starts, its length
//   outgoing:  for each frame: its port's ID, a head and a body (each a start and a length), an errno
import { constants } from 'node:os';
import type { DropReason } from '../core/drops.js';
import type { SwitchPort } from '../core/switch-port.js';
import type { Addon } from './addon.js';
import { TCP, UDP } from './offload/headers.js';
import {
  checksumStartOf,
  type Memory,
  OFFLOAD_BYTES,
  SEGMENT_UDP,
  segmentationOf,
  segmentBytesOf,
} from './offload/offload-header.js';

/** A batch ends when BIG TCP's 512 KB would no longer fit, which is after six ordinary super-frames. */
export const RECEIVE_BYTES = (336 + 512) * 1024;
const HEAD_BYTES = 64 * 1024;
const MAX_RECEIVED = 64;
const MAX_OUTGOING = 256;

export const RECEIVED_WORDS = 3;
/** In place of a received length, -1 to -3 say why the frame is missing. */
export const RECEIVE_FAULTS: readonly DropReason[] = ['rx-overflow', 'rx-too-big', 'bad-offload'];

const OUTGOING_WORDS = 6;
const [PORT, HEAD_AT, HEAD_LENGTH, BODY_AT, BODY_LENGTH, ERRNO] = [0, 1, 2, 3, 4, 5];

/** A copy of an outgoing frame, for a port that may have to hold it back. */
export interface DataFrame {
  /** With the offload header. */
  readonly bytes: Uint8Array;
  /** Into how many frames the kernel will cut it, and the headers that each of them repeats. */
  readonly segments: number;
  readonly headerBytes: number;
  readonly ingress: SwitchPort;
  readonly vlan: number;
}

/** Where a port's frames leave. */
export interface Outlet {
  readonly id: number;
  /** A longer super-frame would take up the link for too long, so it is cut first. */
  readonly maxBurstBytes?: number;
  /** If set, frames go here, and not into the batch. */
  readonly pacer?: Pacer | undefined;
}

export interface Pacer {
  hasRoom(length: number, nowMs: number): boolean;
  addData(frame: DataFrame, nowMs: number): void;
}

export class FrameBuffers implements Memory {
  readonly bytes = new Uint8Array(RECEIVE_BYTES + HEAD_BYTES);
  readonly view = new DataView(this.bytes.buffer);
  readonly received = new Int32Array(MAX_RECEIVED * RECEIVED_WORDS);
  readonly outgoing = new Int32Array(MAX_OUTGOING * OUTGOING_WORDS);
  /** By port number, for the switch whose frames are being queued. */
  outlets: readonly (Outlet | undefined)[] = [];
  /** Where they came in. */
  ingress: SwitchPort | undefined = undefined;
  vlan = 0;
  private readonly ports: SwitchPort[] = [];
  private count = 0;
  private headAt = RECEIVE_BYTES;

  constructor(private readonly addon: Pick<Addon, 'transmit' | 'sumBytes'>) {}

  sumPayload(at: number, length: number): number {
    return this.addon.sumBytes(this.bytes, at, length);
  }

  maxBurstBytes(port: SwitchPort): number {
    return this.outlets[port.number]?.maxBurstBytes ?? RECEIVE_BYTES;
  }

  /** Room to write the head of the next frame to be queued. */
  reserveHead(length: number): number {
    if (this.headAt + length > this.bytes.length) this.flush();
    this.headAt += length;
    return this.headAt - length;
  }

  /** Queues a frame made of two pieces. The head starts with the offload header. */
  queue(port: SwitchPort, headAt: number, headLength: number, bodyAt: number, bodyLength: number): void {
    const { id, pacer } = this.outlets[port.number]!;
    if (pacer) return this.queueCopy(port, pacer, headAt, headLength, bodyAt, bodyLength);
    const { outgoing } = this;
    const entry = this.count * OUTGOING_WORDS;
    outgoing[entry + PORT] = id;
    outgoing[entry + HEAD_AT] = headAt;
    outgoing[entry + HEAD_LENGTH] = headLength;
    outgoing[entry + BODY_AT] = bodyAt;
    outgoing[entry + BODY_LENGTH] = bodyLength;
    port.counters.txFrames++;
    port.counters.txBytes += headLength + bodyLength - OFFLOAD_BYTES;
    this.ports[this.count++] = port;
    if (this.count === MAX_OUTGOING) this.flush();
  }

  flush(): void {
    const { count, outgoing } = this;
    this.count = 0;
    this.headAt = RECEIVE_BYTES;
    if (count === 0 || this.addon.transmit(count) === 0) return;
    for (let index = 0, entry = 0; index < count; index++, entry += OUTGOING_WORDS) {
      const length = outgoing[entry + HEAD_LENGTH]! + outgoing[entry + BODY_LENGTH]! - OFFLOAD_BYTES;
      if (outgoing[entry + ERRNO] !== 0) countRefusal(this.ports[index]!, length, outgoing[entry + ERRNO]!);
    }
  }

  private queueCopy(
    port: SwitchPort,
    pacer: Pacer,
    headAt: number,
    headLength: number,
    bodyAt: number,
    bodyLength: number,
  ): void {
    const nowMs = performance.now();
    if (!pacer.hasRoom(headLength + bodyLength, nowMs)) return port.countDrop('tx-busy');
    const bytes = Buffer.concat([
      this.bytes.subarray(headAt, headAt + headLength),
      this.bytes.subarray(bodyAt, bodyAt + bodyLength),
    ]);
    const at = headAt + OFFLOAD_BYTES;
    const [segmentBytes, transport] = [segmentBytesOf(this, at), checksumStartOf(this, at)];
    const isUdp = segmentationOf(this, at) === SEGMENT_UDP;
    const headerBytes =
      transport + (isUdp ? UDP.bytes : ((bytes[OFFLOAD_BYTES + transport + TCP.dataOffset] ?? 0) >> 4) * 4);
    const segments = segmentBytes
      ? Math.ceil((bytes.length - OFFLOAD_BYTES - headerBytes) / segmentBytes)
      : 1;
    pacer.addData(
      { bytes, segments: Math.max(segments, 1), headerBytes, ingress: this.ingress ?? port, vlan: this.vlan },
      nowMs,
    );
  }
}

const REFUSALS = new Map<number, DropReason>([
  [constants.errno.EMSGSIZE, 'over-mtu'],
  [constants.errno.EAGAIN, 'tx-busy'],
  [constants.errno.ENOBUFS, 'tx-busy'],
  [constants.errno.EINVAL, 'bad-offload'],
  [constants.errno.ENETDOWN, 'port-down'],
  [constants.errno.ENXIO, 'port-down'],
]);

/** Turns a frame that was counted as sent into a drop. */
export function countRefusal(port: SwitchPort, length: number, errno: number): void {
  port.counters.txFrames--;
  port.counters.txBytes -= length;
  port.countDrop(REFUSALS.get(errno) ?? 'tx-refused');
}

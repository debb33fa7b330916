// Keeps the qdisc of a shaped port short, so that a control frame never waits long in it. Data frames wait here
// instead, and a control frame that finds the qdisc full is tried again ahead of them.
import { constants } from 'node:os';
import type { PortState } from '../../proto/model.js';
import type { SwitchPort } from '../core/switch-port.js';
import { countRefusal, type DataFrame } from './frame-buffers.js';
import { OFFLOAD_BYTES } from './offload/offload-header.js';
import { type Shaping, UNSHAPED } from './shaping.js';

/** How much of the link's time the qdisc is given. It must outlast the process's pauses on a busy machine. */
export const QDISC_MS = 50;
/** 802.1D's recommended limit for the time that a frame spends in a bridge. */
const MAX_WAIT_MS = 1000;
const MAX_HELD_BYTES = 4 * 2 ** 20;
const MAX_HELD_CONTROL = 64;
const RETRY_MS = 2;
const FULL_FRAME_BYTES = 1522;

const { EAGAIN, ENOBUFS } = constants.errno;

export interface QueueHost {
  /** These two return 0 or an errno. A data frame is behind its offload header. */
  sendData(frame: Uint8Array): number;
  sendControl(frame: Uint8Array): number;
  /** Asks for one call of `drain`, after this long, in place of any that is pending. */
  wakeAfter(delayMs: number): void;
}

type HeldFrame = DataFrame & { readonly ingressState: Openness; readonly egressState: Openness };
type Openness = PortState | 'rules-only';

const opennessOf = (port: SwitchPort, vlan: number): Openness =>
  port.rulesOnly ? 'rules-only' : port.stateIn(vlan);

export class EgressQueue {
  shaping: Shaping = UNSHAPED;
  private readonly data: HeldFrame[] = [];
  private dataBytes = 0;
  private readonly control: { frame: Uint8Array; giveUpMs: number }[] = [];
  /** When the link will have sent all that the qdisc was given. */
  private idleAtMs = -Infinity;
  private waiting = false;

  constructor(
    private readonly port: SwitchPort,
    private readonly host: QueueHost,
  ) {}

  get empty(): boolean {
    return this.data.length === 0 && this.control.length === 0;
  }

  /** Whether a data frame of this length fits. What waits here counts towards the qdisc's own limit. */
  hasRoom(length: number, nowMs: number): boolean {
    if (this.data.length === 0) return true;
    const { bytesPerS, limitFrames, limitBytes } = this.shaping;
    const queuedBytes =
      this.idleAtMs > nowMs && bytesPerS < Infinity ? ((this.idleAtMs - nowMs) * bytesPerS) / 1000 : 0;
    return (
      this.dataBytes + length <= Math.min(MAX_HELD_BYTES, limitBytes - queuedBytes) &&
      this.data.length + queuedBytes / length < limitFrames &&
      this.timeOf(this.dataBytes) < MAX_WAIT_MS
    );
  }

  addData(frame: DataFrame, nowMs: number): void {
    const { ingress, vlan } = frame;
    this.hold({
      ...frame,
      ingressState: opennessOf(ingress, vlan),
      egressState: opennessOf(this.port, vlan),
    });
    if (!this.waiting) this.drain(nowMs);
  }

  /** The frame has been counted as sent. */
  addControl(frame: Uint8Array, nowMs: number): void {
    if (this.control.length === 0 && this.sendControl(frame, nowMs, true)) return;
    if (this.control.length === MAX_HELD_CONTROL) return countRefusal(this.port, frame.length, ENOBUFS);
    // By then a full qdisc has made room. A filter that drops the frame would hold data up for ever.
    const patienceMs = this.shaping.delayMs + 2 * QDISC_MS + this.timeOf(2 * FULL_FRAME_BYTES);
    this.control.push({ frame: Uint8Array.from(frame), giveUpMs: nowMs + patienceMs });
    this.wait(RETRY_MS);
  }

  /** Passes on all that the qdisc may have now. */
  drain(nowMs: number): void {
    const { control, data, port } = this;
    this.waiting = false;
    for (let first; (first = control[0]); control.shift()) {
      if (!this.sendControl(first.frame, nowMs, nowMs < first.giveUpMs)) return this.wait(RETRY_MS);
    }
    for (let first; (first = data[0]); data.shift()) {
      // A verdict holds no longer than the port states that it was reached under.
      if (opennessOf(first.ingress, first.vlan) !== first.ingressState) port.countDrop('ingress-blocked');
      else if (opennessOf(port, first.vlan) !== first.egressState) port.countDrop('egress-blocked');
      else if (this.idleAtMs - nowMs > QDISC_MS)
        return this.wait(this.idleAtMs - nowMs - QDISC_MS + RETRY_MS);
      else if (!this.sendData(first, nowMs)) return this.wait(RETRY_MS);
      this.dataBytes -= first.bytes.length;
    }
  }

  /** After a change of qdisc, what waits is queued anew, as far as it fits. */
  reshape(shaping: Shaping, nowMs: number): void {
    this.shaping = shaping;
    this.idleAtMs = Math.min(this.idleAtMs, nowMs + QDISC_MS);
    this.dataBytes = 0;
    for (const frame of this.data.splice(0)) {
      if (!this.hasRoom(frame.bytes.length, nowMs)) this.port.countDrop('tx-busy');
      else this.hold(frame);
    }
  }

  private hold(frame: HeldFrame): void {
    this.data.push(frame);
    this.dataBytes += frame.bytes.length;
  }

  /** False if it is to be tried again. */
  private sendControl(frame: Uint8Array, nowMs: number, mayRetry: boolean): boolean {
    const errno = this.host.sendControl(frame);
    if (errno === 0) this.charge(frame.length, 1, nowMs);
    else if (mayRetry && (errno === ENOBUFS || errno === EAGAIN)) return false;
    else countRefusal(this.port, frame.length, errno);
    return true;
  }

  /** False while the socket's buffer is full. A frame that the qdisc drops is dropped, as its owner asked. */
  private sendData({ bytes, segments, headerBytes }: DataFrame, nowMs: number): boolean {
    const errno = this.host.sendData(bytes);
    if (errno === EAGAIN) return false;
    const length = bytes.length - OFFLOAD_BYTES;
    this.port.counters.txFrames++;
    this.port.counters.txBytes += length;
    if (errno === 0) this.charge(length + (segments - 1) * headerBytes, segments, nowMs);
    else countRefusal(this.port, length, errno);
    return true;
  }

  private charge(bytes: number, frames: number, nowMs: number): void {
    const { burstMs, overheadBytes, minFrameBytes } = this.shaping;
    const timeMs = this.timeOf(Math.max(bytes + frames * overheadBytes, minFrameBytes));
    this.idleAtMs = Math.max(this.idleAtMs, nowMs - burstMs) + timeMs;
  }

  private timeOf(bytes: number): number {
    return (bytes * 1000) / this.shaping.bytesPerS;
  }

  private wait(delayMs: number): void {
    this.waiting = true;
    this.host.wakeAfter(delayMs);
  }
}

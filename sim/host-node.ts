// A simulated host: it sends single frames, and notes those that are for it.
import { read16 } from '../wire/bytes.js';
import { DESTINATION, ETHER_TYPE, MIN_FRAME_BYTES, newFrame, readMac, TYPE_PROBE } from '../wire/ethernet.js';
import { HOST_PORT, type HostSpec } from '../topology/model.js';
import type { NetInterface, Medium, HostFrame } from './medium.js';

export class HostNode implements NetInterface {
  readonly node: string;
  readonly port = HOST_PORT;
  readonly powered = true;
  readonly takesControl = false;
  muted = false;

  constructor(
    private readonly spec: HostSpec,
    private readonly medium: Medium,
    private readonly received: (host: HostNode, frame: Uint8Array) => void,
  ) {
    this.node = spec.name;
  }

  send(source: string, destination: string, length: number, nowMs: number): HostFrame {
    const hostFrame: HostFrame = { sender: this.node, sentMs: nowMs, hops: 0, inFlight: 0, receivers: [] };
    this.medium.carry(
      this,
      newFrame(destination, source, TYPE_PROBE, Math.max(length, MIN_FRAME_BYTES)),
      hostFrame,
    );
    return hostFrame;
  }

  setCarrier(): void {}

  /** A host knows no tags, so a frame that still has one is not for it. */
  receive(frame: Uint8Array, hostFrame: HostFrame | undefined): void {
    const addressed = (frame[DESTINATION]! & 1) === 1 || readMac(frame, DESTINATION) === this.spec.mac;
    if (!addressed || read16(frame, ETHER_TYPE) !== TYPE_PROBE) return;
    hostFrame?.receivers.push(this.node);
    this.received(this, frame);
  }
}

// Cables and shared segments: who has a carrier, and where a frame arrives, when, and whether at all.
import { TreeswitchError } from '../base/error.js';
import type { Endpoint, LinkSpec } from '../topology/model.js';
import type { Random } from '../base/random.js';
import type { Clock } from './clock.js';

/** Counted with each frame's length, for what holds it in memory. */
const OVERHEAD_BYTES = 300;
const MAX_BYTES_IN_FLIGHT = 256 * 2 ** 20;

/** One frame that a host sent, and all its copies. */
export interface HostFrame {
  readonly sender: string;
  readonly sentMs: number;
  /** How many times a switch has taken it in. */
  hops: number;
  inFlight: number;
  /** The hosts that took it, each as often as it did. */
  readonly receivers: string[];
}

/** A switch's port or a host's interface. */
export interface NetInterface {
  readonly node: string;
  readonly port: string;
  /** Whether it gives a cable's other end a carrier. */
  readonly powered: boolean;
  readonly takesControl: boolean;
  /** What it sends is lost. */
  muted: boolean;
  setCarrier(carrier: boolean): void;
  /** `hostFrame` is undefined for a controller's frame. */
  receive(frame: Uint8Array, hostFrame: HostFrame | undefined): void;
}

/** A frame that a link has taken. */
export interface Carried {
  readonly link: LinkSpec;
  readonly from: Endpoint;
  readonly frame: Uint8Array;
  /** It is a host's, not a controller's. */
  readonly isData: boolean;
}

/** What all links share. */
export interface SimContext {
  readonly clock: Clock;
  readonly random: Random;
  readonly taps: ReadonlySet<(carried: Carried) => void>;
  /** A message to or from a controller takes up to this much longer. */
  readonly jitterMs: number;
  bytesInFlight: number;
}

interface FrameInFlight {
  readonly medium: Medium;
  readonly from: NetInterface;
  readonly frame: Uint8Array;
  readonly hostFrame: HostFrame | undefined;
  readonly epoch: number;
}

export class Medium {
  cut = false;
  readonly interfaces: NetInterface[] = [];
  private readonly switchInterfaces: NetInterface[] = [];
  private carrier = false;
  /** Counts the carrier's changes. A frame that is on the wire at one is lost. */
  private epoch = 0;

  constructor(
    readonly spec: LinkSpec,
    private readonly context: SimContext,
  ) {}

  connect(iface: NetInterface): void {
    this.interfaces.push(iface);
    if (iface.takesControl) this.switchInterfaces.push(iface);
  }

  /** Call after a cut, or a change in an interface's power. */
  updateCarrier(): void {
    const carrier = !this.cut && (this.spec.shared || this.interfaces.every(({ powered }) => powered));
    if (carrier === this.carrier) return;
    this.carrier = carrier;
    this.epoch++;
    for (const iface of this.interfaces) iface.setCarrier(carrier);
  }

  get hasCarrier(): boolean {
    return this.carrier;
  }

  carry(from: NetInterface, frame: Uint8Array, hostFrame: HostFrame | undefined): void {
    const { context, spec } = this;
    if (!this.carrier || from.muted || (!hostFrame && this.switchInterfaces.length < 2)) return;
    if (spec.loss > 0 && context.random.chance(spec.loss)) return;
    context.bytesInFlight += frame.length + OVERHEAD_BYTES;
    if (context.bytesInFlight > MAX_BYTES_IN_FLIGHT) {
      const limit = `${MAX_BYTES_IN_FLIGHT / 2 ** 20} MiB`;
      const message = `more than ${limit} of frames are on the links at ${context.clock.nowMs / 1000} s. Send fewer at once`;
      throw new TreeswitchError(message, 'resource-exhausted');
    }
    if (hostFrame) hostFrame.inFlight++;
    if (context.taps.size > 0)
      for (const tap of context.taps) tap({ link: spec, from, frame, isData: !!hostFrame });
    context.clock.at(context.clock.nowMs + spec.delayMs, Medium.land, {
      medium: this,
      from,
      frame,
      hostFrame,
      epoch: this.epoch,
    });
  }

  private static land(this: void, { medium, from, frame, hostFrame, epoch }: FrameInFlight): void {
    medium.context.bytesInFlight -= frame.length + OVERHEAD_BYTES;
    if (hostFrame) hostFrame.inFlight--;
    if (epoch !== medium.epoch) return;
    for (const iface of hostFrame ? medium.interfaces : medium.switchInterfaces)
      if (iface !== from) iface.receive(frame, hostFrame);
  }
}

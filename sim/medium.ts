// Cables and shared segments: who has a carrier, and where a frame arrives, when, and whether at all.
import { TreeswitchError } from '../base/error.js';
import type { LinkSpec } from '../topology/model.js';
import type { Random } from '../topology/random.js';
import type { Clock } from './clock.js';

/** Counted with each frame's length, for what holds it in memory. */
const OVERHEAD_BYTES = 300;
const MAX_BYTES_IN_FLIGHT = 256 * 2 ** 20;

/** One frame that a host sent, and all its copies. */
export interface Parcel {
  readonly sender: string;
  readonly sentMs: number;
  /** How many times a switch has taken it in. */
  hops: number;
  inFlight: number;
  /** The hosts that took it, each as often as it did. */
  readonly receivers: string[];
}

/** A switch's port or a host's interface. */
export interface Jack {
  readonly node: string;
  readonly port: string;
  /** Whether it gives a cable's other end a carrier. */
  readonly powered: boolean;
  readonly takesControl: boolean;
  /** What it sends is lost. */
  muted: boolean;
  setCarrier(carrier: boolean): void;
  /** Only what a host sent has a parcel. */
  receive(frame: Uint8Array, parcel: Parcel | undefined): void;
}

/** What all links share. */
export interface Ether {
  readonly clock: Clock;
  readonly random: Random;
  bytesInFlight: number;
}

interface Flight {
  readonly medium: Medium;
  readonly from: Jack;
  readonly frame: Uint8Array;
  readonly parcel: Parcel | undefined;
  readonly epoch: number;
}

export class Medium {
  cut = false;
  readonly jacks: Jack[] = [];
  private readonly controlJacks: Jack[] = [];
  private carrier = false;
  /** Counts the carrier's changes. A frame that is on the wire at one is lost. */
  private epoch = 0;

  constructor(
    readonly spec: LinkSpec,
    private readonly ether: Ether,
  ) {}

  plug(jack: Jack): void {
    this.jacks.push(jack);
    if (jack.takesControl) this.controlJacks.push(jack);
  }

  /** Call after a cut, or a change in a jack's power. */
  updateCarrier(): void {
    const carrier = !this.cut && (this.spec.shared || this.jacks.every(({ powered }) => powered));
    if (carrier === this.carrier) return;
    this.carrier = carrier;
    this.epoch++;
    for (const jack of this.jacks) jack.setCarrier(carrier);
  }

  get hasCarrier(): boolean {
    return this.carrier;
  }

  carry(from: Jack, frame: Uint8Array, parcel: Parcel | undefined): void {
    const { ether, spec } = this;
    if (!this.carrier || from.muted || (!parcel && this.controlJacks.length < 2)) return;
    if (spec.loss > 0 && ether.random.chance(spec.loss)) return;
    ether.bytesInFlight += frame.length + OVERHEAD_BYTES;
    if (ether.bytesInFlight > MAX_BYTES_IN_FLIGHT) {
      const limit = `${MAX_BYTES_IN_FLIGHT / 2 ** 20} MiB`;
      const message = `more than ${limit} of frames are on the links at ${ether.clock.nowMs / 1000} s. Send fewer at once`;
      throw new TreeswitchError(message, 'resource-exhausted');
    }
    if (parcel) parcel.inFlight++;
    ether.clock.at(ether.clock.nowMs + spec.delayMs, Medium.land, {
      medium: this,
      from,
      frame,
      parcel,
      epoch: this.epoch,
    });
  }

  private static land(this: void, { medium, from, frame, parcel, epoch }: Flight): void {
    medium.ether.bytesInFlight -= frame.length + OVERHEAD_BYTES;
    if (parcel) parcel.inFlight--;
    if (epoch !== medium.epoch) return;
    for (const jack of parcel ? medium.jacks : medium.controlJacks)
      if (jack !== from) jack.receive(frame, parcel);
  }
}

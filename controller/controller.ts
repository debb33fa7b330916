// What a controller is: a plain object with no sockets, timers or clock.
import type { Command, Feature, SwitchEvent } from '../proto/model.js';

/** The first event is always a snapshot. A tick comes when the last step's deadline is reached. */
export type ControllerEvent = SwitchEvent | { readonly type: 'tick' };

export interface Step {
  /** Applied by the dataplane whole and in order. */
  readonly commands: readonly Command[];
  /** When the next tick is wanted. It replaces the last deadline; leave it out for none. */
  readonly deadlineMs?: number;
}

/** An event that may come next, and the very commands that `handle` would return for it. */
export interface Forecast {
  readonly port: number;
  /** The frame that arrives on the port. Leave it out for the loss of its link. */
  readonly frame?: Uint8Array;
  readonly commands: readonly Command[];
  /** What may come straight after. */
  readonly next?: readonly Forecast[];
}

export interface Outlook {
  /** They must stay right through ticks and repeated frames that bring no command but `send`. */
  readonly forecasts: readonly Forecast[];
  /** When time alone outdates them. Leave it out for never. */
  readonly untilMs?: number;
}

export interface Controller {
  /** `nowMs` never goes back, may have a fraction, and starts anywhere. */
  handle(event: ControllerEvent, nowMs: number): Step;
  /** Answers for the dataplane to apply without waiting for `handle`, or undefined for "not yet". */
  foresee?(nowMs: number): Outlook | undefined;
  /** The attachment has ended, and no event follows. What it throws is ignored. */
  onEnd?(): void;
  /** The dataplane has applied the oldest step with commands that it had not. */
  onApplied?(): void;
}

/** What runs a controller. Only a protocol that is marked `network` is given this. */
export interface Attachment {
  /** The same for all attachments of a process, or of a simulation. */
  readonly process: object;
  /** Asks for a tick as soon as may be. */
  readonly wake: () => void;
}

/** The default export of a controller module. */
export interface Protocol {
  readonly name: string;
  /** The name of the app on top, which `onTree` sets. */
  readonly app?: string;
  /** A dataplane that lacks one of these is refused before it is sent any command. */
  readonly needs?: readonly Feature[];
  /** One object runs all its switches, so they must share a process. `networkProtocol` sets this. */
  readonly network?: boolean;
  /** Called for every attachment, so a controller never sees a second snapshot. */
  create(attachment?: Attachment): Controller;
}

/** As in `rstp`, or `firewall on rstp`. */
export function titleOf({ name, app }: Pick<Protocol, 'name' | 'app'>): string {
  return app ? `${app} on ${name}` : name;
}

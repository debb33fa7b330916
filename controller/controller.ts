// What a controller is: a plain object with no sockets, timers or clock.
import type { Command, SwitchEvent } from '../proto/model.js';

/** The first event is always a snapshot. A tick comes when the last step's deadline is reached. */
export type ControllerEvent = SwitchEvent | { readonly type: 'tick' };

export interface Step {
  /** Applied by the dataplane whole and in order. */
  readonly commands: readonly Command[];
  /** When the next tick is wanted. It replaces the last deadline; leave it out for none. */
  readonly deadlineMs?: number;
}

export interface Controller {
  /** `nowMs` never goes back, may have a fraction, and starts anywhere. */
  handle(event: ControllerEvent, nowMs: number): Step;
}

/** The default export of a controller module. */
export interface Protocol {
  readonly name: string;
  /** Called for every attachment, so a controller never sees a second snapshot. */
  create(): Controller;
}

// What a network controller is: one plain object that gets the events of many switches, and commands them all.
import type { Command, Feature, SwitchEvent } from '../proto/model.js';

/** A switch's first event is a snapshot, and its last is `end`. After that it may join again. */
export type NetworkEvent =
  | { readonly type: 'tick' }
  | ({ readonly switch: string } & (
      | SwitchEvent
      /** The switch has applied the first `commands` of those that it was given since its snapshot. */
      | { readonly type: 'ack'; readonly commands: number }
      /** It can be commanded no more, but may go on forwarding until its lease runs out. */
      | { readonly type: 'end' }
    ));

export type NetworkCommand = Command & { readonly switch: string };

export interface NetworkStep {
  /** Each switch applies its own whole and in order, but no two switches do so at the same time. */
  readonly commands: readonly NetworkCommand[];
  /** When the next tick is wanted. It replaces the last deadline; leave it out for none. */
  readonly deadlineMs?: number;
}

export interface NetworkController {
  handle(event: NetworkEvent, nowMs: number): NetworkStep;
}

/** What `networkProtocol` makes a protocol of. */
export interface NetworkDefinition {
  readonly name: string;
  readonly needs?: readonly Feature[];
  /** Called when the first switch attaches, and again whenever all have left. */
  create(): NetworkController;
}

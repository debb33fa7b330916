// What the web view asks of a running lab. The shell and the demo call the same operations.
// Every failure is a TreeswitchError.
import type { Status } from '../proto/model.js';
import type { Tag } from '../wire/tag.js';
import type { Action } from '../topology/model.js';
import type { NetworkView } from '../topology/network-view.js';

/** How many of a switch's rules the shell and the page list. */
export const SHOWN_RULES = 500;

export interface PingResult {
  readonly replies: number;
  readonly sent: number;
  readonly duplicates: number;
  readonly roundTripMs: number | undefined;
  /** Why the two hosts are kept apart on purpose (VLANs, or the Poli extension), if they are. */
  readonly isolation: string | undefined;
}

/** One switch on a frame's way. */
export interface Hop {
  readonly switch: string;
  /** The link that the frame came over, its port here, and its tag on that link. */
  readonly link: string;
  readonly ingress: string;
  readonly tag: Tag | undefined;
  /** Where it goes on towards the destination. Undefined where it is dropped. */
  readonly egress: string | undefined;
  readonly explanation: string;
}

export interface PathTrace {
  readonly hops: readonly Hop[];
  /** Every link that the frame crosses on that way, in order. */
  readonly links: readonly string[];
  /** Undefined if the frame arrives. `node` is a switch or a host. */
  readonly drop: { readonly node: string; readonly port: string; readonly reason: string } | undefined;
  /** As in a ping's result. One frame may arrive all the same, as a flood skips the Poli check. */
  readonly isolation?: string;
}

export interface LabOperations {
  /** The latest that the switches have reported, without MAC tables. */
  view(): NetworkView;
  /** Calls `listener` after every change to the view. Returns the way to stop. */
  watch(listener: (view: NetworkView) => void): () => void;
  /** One switch, fresh, with its counters, its MAC table and its oldest rules. */
  status(switchName: string): Promise<Status>;
  perform(action: Action): Promise<void>;
  /** Resolves when the tree has settled. */
  wait(timeoutMs?: number): Promise<void>;
  ping(from: string, to: string): Promise<PingResult>;
  trace(from: string, to: string): Promise<PathTrace>;
}

// The history of a network, from its successive views: what happened, and how long the tree took to settle.
import type { NetworkView } from '../../topology/network-view.js';
import { hasLoop, unsettled } from '../../topology/settled.js';
import { changesBetween } from './changes.js';
import type { Convergence, TimelineEvent } from './messages.js';

/** How many of the latest events a page is sent. */
export const SHOWN_EVENTS = 300;
/** After this long without an event, the next one starts a new convergence. */
const QUIET_MS = 1000;
/** What is done to the network, as against what the protocol does about it. */
const DISTURBANCES: readonly TimelineEvent['kind'][] = ['link', 'switch', 'controller', 'setting'];

export class Timeline {
  convergence: Convergence;
  private readonly everControlled = new Set<string>();
  private count = 0;
  private lastEventMs: number;

  constructor(private view: NetworkView) {
    this.convergence = { ...judge(view), sinceMs: 0 };
    this.lastEventMs = view.timeMs;
    this.noteControllers(view);
  }

  /** Takes in the next view, and returns the events that lead to it. */
  advance(view: NetworkView): TimelineEvent[] {
    const { timeMs } = view;
    const events = changesBetween(this.view, view).map((change) => ({ id: this.count++, timeMs, ...change }));
    this.view = view;
    if (events.length === 0) return events;

    const before = this.convergence;
    const disturbed = events.some(({ kind }) => DISTURBANCES.includes(kind));
    const quiet = timeMs - this.lastEventMs > QUIET_MS;
    // Controllers start one by one, and the first few having settled among themselves is no convergence.
    const starting = this.noteControllers(view) && !quiet;
    // A protocol that waits for a timer is quiet too, but has not settled.
    const fresh = !starting && (before.settled ? disturbed || quiet : disturbed && quiet);
    const sinceMs = fresh ? timeMs : before.sinceMs;
    const verdict = judge(view);
    const earlierMs = starting ? undefined : before.tookMs;
    this.convergence = { ...verdict, sinceMs, tookMs: verdict.settled ? timeMs - sinceMs : earlierMs };
    this.lastEventMs = timeMs;
    return events;
  }

  /** Whether some switch has a controller for the first time. */
  private noteControllers({ statuses }: NetworkView): boolean {
    const known = this.everControlled.size;
    for (const [name, { controllerAttached }] of statuses)
      if (controllerAttached) this.everControlled.add(name);
    return this.everControlled.size > known;
  }
}

function judge(view: NetworkView): Pick<Convergence, 'settled' | 'loop' | 'fault'> {
  const loop = hasLoop(view);
  const controlled = [...view.statuses.values()].some(({ controllerAttached }) => controllerAttached);
  const [fault] = unsettled(view);
  return { settled: controlled && !loop && fault === undefined, loop, fault };
}

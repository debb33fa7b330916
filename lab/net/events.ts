// A topology's timed events, on the real clock.
import { messageOf } from '../../base/error.js';
import { describeAction } from '../../topology/actions.js';
import type { Lab } from './lab.js';

/** Timers cannot be set further ahead than 24 days, and events can. */
const LONGEST_TIMER_MS = 3_600_000;

/** Performs each event in its turn, and reports it as a notice. It holds no process open. */
export async function playEvents(lab: Lab): Promise<void> {
  for (const { atMs, action } of lab.network.topology.events) {
    for (let leftMs; (leftMs = lab.startedMs + atMs - performance.now()) > 0;) {
      await new Promise((resolve) => setTimeout(resolve, Math.min(leftMs, LONGEST_TIMER_MS)).unref());
    }
    const title = `at ${atMs / 1000} s: ${describeAction(action)}`;
    await lab.perform(action).then(
      () => lab.emit('notice', title, false),
      (error) => lab.emit('notice', `${title} failed: ${messageOf(error)}`, true),
    );
  }
}

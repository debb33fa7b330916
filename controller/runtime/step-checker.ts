// What `handle` returns has passed no type checker. The commands are checked as a batch; this checks the rest.
import type { ControllerEvent, Step } from '../controller.js';

/** One late deadline is ordinary. This many ticks in a row that ask for one are not. */
const LATE_TICKS = 3;

/** For one controller. */
export class StepChecker {
  private lateTicks = 0;

  /** `onSlip` hears of what can be run, but is hardly what was meant. `kind` is the same for each repeat. */
  constructor(private readonly onSlip: (message: string, kind: string) => void) {}

  /** Throws if the step cannot be run. */
  check(step: Step | undefined, event: ControllerEvent, nowMs: number): Step {
    const deadlineMs = step?.deadlineMs ?? Infinity;
    if (
      !step ||
      !Array.isArray(step.commands) ||
      typeof deadlineMs !== 'number' ||
      Number.isNaN(deadlineMs)
    ) {
      throw new Error(
        'handle() must return { commands: [...] }, with an optional number deadlineMs, and not be async',
      );
    }
    for (const key in step) {
      if (key !== 'commands' && key !== 'deadlineMs')
        this.onSlip(`its step has the unknown key ${JSON.stringify(key)}. Use commands and deadlineMs`, key);
    }
    if (event.type === 'tick') this.lateTicks = deadlineMs < nowMs ? this.lateTicks + 1 : 0;
    if (this.lateTicks === LATE_TICKS) {
      this.onSlip(
        `its deadlineMs ${Math.round(deadlineMs)} looks relative, since nowMs is ${Math.round(nowMs)}. A deadline is a time: add the delay to nowMs`,
        'deadlineMs',
      );
    }
    return step;
  }
}

// Virtual time: what is to happen, by instant. Things of one instant happen in the order of asking.
import { Heap } from '../base/heap.js';

/** Times are rounded up to this grid, so that a large network's many events share few instants. */
const TICKS_PER_MS = 8;

type Task<T> = (argument: T) => void;

export class Clock {
  nowMs = 0;
  /** By tick: tasks and their arguments in turn, which spares a closure for each of millions of events. */
  private readonly instants = new Map<number, unknown[]>();
  private readonly ticks = new Heap<number>();

  /** Infinity if nothing is to happen. */
  get nextMs(): number {
    return this.ticks.lowestKey / TICKS_PER_MS;
  }

  at<T>(timeMs: number, task: Task<T>, argument: T): void {
    const tick = Math.ceil(Math.max(timeMs, this.nowMs) * TICKS_PER_MS);
    const instant = this.instants.get(tick);
    if (instant) {
      instant.push(task, argument);
    } else {
      this.instants.set(tick, [task, argument]);
      this.ticks.push(tick, tick);
    }
  }

  /** Moves to the next instant, and does all that belongs to it. */
  step(): void {
    const tick = this.ticks.pop()!;
    const instant = this.instants.get(tick)!;
    this.nowMs = tick / TICKS_PER_MS;
    try {
      for (let index = 0; index < instant.length; index += 2)
        (instant[index] as Task<unknown>)(instant[index + 1]);
    } finally {
      this.instants.delete(tick);
    }
  }
}

/** Calls `ring` at the earliest time that it was set to. Most deadlines only move later, which costs nothing. */
export class Alarm {
  private setMs = Infinity;

  constructor(
    private readonly clock: Clock,
    private readonly ring: () => void,
  ) {}

  setBy(timeMs: number): void {
    if (timeMs >= this.setMs) return;
    this.setMs = timeMs;
    this.clock.at(timeMs, Alarm.fire, this);
  }

  private static fire(this: void, alarm: Alarm): void {
    if (alarm.clock.nowMs < alarm.setMs) return;
    alarm.setMs = Infinity;
    alarm.ring();
  }
}

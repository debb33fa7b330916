// The standards count their timers in ticks. These hold the moment at which they end, so a bridge
// sleeps until something is due and nothing waits for a tick.

export interface Clock {
  readonly nowMs: number;
}

export class Timer {
  /** -Infinity while stopped, and Infinity while held. */
  endsMs = -Infinity;
  private startedMs = 0;

  constructor(private readonly clock: Clock) {}

  get running(): boolean {
    return this.endsMs > this.clock.nowMs;
  }

  get elapsedS(): number {
    return (this.clock.nowMs - this.startedMs) / 1000;
  }

  start(seconds: number, alreadyElapsedMs = 0): void {
    this.startedMs = this.clock.nowMs - alreadyElapsedMs;
    this.endsMs = this.startedMs + seconds * 1000;
  }

  /** Changes the length of a timer that was started, keeping the time that has passed. */
  setLength(seconds: number): void {
    if (this.endsMs !== -Infinity) this.endsMs = this.startedMs + seconds * 1000;
  }

  /** Keeps it running until it is started or stopped. */
  hold(): void {
    this.endsMs = Infinity;
  }

  stop(): void {
    this.endsMs = -Infinity;
  }

  /** True once, when a started timer has run out. */
  takeExpiry(): boolean {
    if (this.running || this.endsMs === -Infinity) return false;
    this.stop();
    return true;
  }
}

/** When the first of the running timers ends, or `limitMs` if that is sooner. */
export function firstEndMs(timers: readonly Timer[], limitMs: number): number {
  let firstMs = limitMs;
  for (const timer of timers) if (timer.running && timer.endsMs < firstMs) firstMs = timer.endsMs;
  return firstMs;
}

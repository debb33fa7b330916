// When a root or designated port may start to forward. PSTP has no handshake, so a port waits until
// its neighbours must have acted on what it said, and takes their next HPDU as the sign that they could.
import { DEAF_MS, DISPUTE_MS, HOLD_DOWN_MS, REACTION_MS } from './timing.js';

export class HoldDown {
  /** The earliest that it can end. */
  endsMs: number;

  /** `newLink`: the neighbour may never have been quiet yet, so its claims prove no deafness. */
  constructor(
    readonly startMs: number,
    private readonly newLink: boolean,
  ) {
    this.endsMs = startMs + HOLD_DOWN_MS;
  }

  extendTo(atMs: number): void {
    this.endsMs = Math.max(this.endsMs, atMs);
  }

  /**
   * A losing claim that outlasts our own means that its sender cannot hear us, and will soon block for
   * that; or that it sends on all its ports, and will never stop. So repeats count only for a while.
   */
  dispute(repeated: boolean, nowMs: number): void {
    if (nowMs < this.startMs + REACTION_MS) return;
    if (!repeated) this.extendTo(nowMs + DISPUTE_MS);
    else if (!this.newLink) this.extendTo(Math.min(nowMs + DISPUTE_MS, this.startMs + DEAF_MS));
  }

  /** `stalestMs` is when the neighbour that has been quiet for longest was heard. */
  isOver(stalestMs: number, nowMs: number): boolean {
    return nowMs >= this.endsMs && stalestMs >= this.startMs + REACTION_MS;
  }
}

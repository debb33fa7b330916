// When a root or designated port may start to forward. PSTP has no handshake, so a port waits until
// its neighbours must have acted on what it said, and takes their next HPDU as the sign that they could.
import { DEAF_MS, DISPUTE_MS, FAILOVER_MS, HOLD_DOWN_MS, REACTION_MS } from './timing.js';

/** Time to read the frames that are queued behind one. */
const DRAIN_MS = 10;

export class HoldDown {
  private endsMs: number;
  private drained = false;

  /**
   * On a `newLink` the neighbour may never have been quiet yet, so its claims prove no deafness.
   * `notBeforeMs` is a further wait that the port may change at any time.
   */
  constructor(
    private readonly startMs: number,
    private readonly newLink: boolean,
    public notBeforeMs: number,
  ) {
    this.endsMs = startMs + HOLD_DOWN_MS;
  }

  /** For a root port that waits only for frames in flight, and for no sign of life. */
  static failover(nowMs: number): HoldDown {
    return new HoldDown(-Infinity, false, nowMs + FAILOVER_MS);
  }

  /** The earliest that it can end. */
  get dueMs(): number {
    return Math.max(this.endsMs, this.notBeforeMs);
  }

  /**
   * A losing claim that outlasts our own means that its sender cannot hear us, and will soon block for
   * that; or that it sends on all its ports, and will never stop. So repeats count only for a while.
   */
  dispute(repeated: boolean, nowMs: number): void {
    if (nowMs < this.startMs + REACTION_MS || (repeated && this.newLink)) return;
    const limitMs = repeated ? this.startMs + DEAF_MS : Infinity;
    this.endsMs = Math.max(this.endsMs, Math.min(nowMs + DISPUTE_MS, limitMs));
  }

  /**
   * Whether the port may open now. `stalestMs` is when the neighbour that has been quiet for longest was
   * heard. Unless the controller is `idle`, a better claim may be waiting just behind the present event.
   */
  tryToEnd(stalestMs: number, idle: boolean, nowMs: number): boolean {
    if (nowMs < this.dueMs || stalestMs < this.startMs + REACTION_MS) return false;
    if (idle || this.drained) return true;
    this.drained = true;
    this.endsMs = nowMs + DRAIN_MS;
    return false;
  }
}

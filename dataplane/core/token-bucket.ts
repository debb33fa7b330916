/** A limit on a rate. A second's worth may come at once. */
export class TokenBucket {
  private tokens: number;
  private filledMs = 0;

  constructor(private readonly perSecond: number) {
    this.tokens = perSecond;
  }

  /** Whether one more is within the rate. */
  admit(nowMs: number): boolean {
    const earned = ((nowMs - this.filledMs) * this.perSecond) / 1000;
    this.tokens = Math.min(this.tokens + earned, this.perSecond);
    this.filledMs = nowMs;
    if (this.tokens < 1) return false;
    this.tokens--;
    return true;
  }
}

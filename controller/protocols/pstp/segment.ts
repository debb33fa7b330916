// What one port knows of its link: which bridges are alive there, and the best claim to be designated.
import type { Vector } from '../../../wire/vector.js';
import { compareVectors, sameSender } from '../common/election.js';
import { ANSWER_MS, CLAIM_GAP_MS, HELLO_MS, MAX_AGE_MS, QUIET_MS, SILENCE_MS, STEADY_MS } from './timing.js';

/** Bounds memory under a flood of forged senders. The best claim is kept even beyond it. */
const MAX_SENDERS = 512;

interface Claim {
  readonly vector: Vector;
  /** The frame's source address, which ties it to the sender's HPDUs. */
  readonly source: string;
  readonly sinceMs: number;
  lastMs: number;
}

/** `new` differs from the sender's last claim. `recent` repeats one, and `steady` has long done so. */
export type ClaimAge = 'new' | 'recent' | 'steady';

export class Segment {
  /** Set whenever something that the election reads has changed. The reader clears it. */
  changed = false;
  /** A PPDU has been heard, or HPDUs on a beat. A lone HPDU may be any host's, and its silence means nothing. */
  hadBridge: boolean;
  /** When each bridge that sends HPDUs was last heard. */
  private readonly neighbours = new Map<string, number>();
  private best: Claim | undefined;
  /** Claims that lost, to the best one or to ours, and are still being made. */
  private rivals: Claim[] = [];
  private answerDueMs = Infinity;
  private lastHeardMs = -Infinity;

  constructor(
    public pointToPoint: boolean,
    /** The link's one neighbour used to be heard, and no longer is. */
    public silent: boolean,
  ) {
    this.hadBridge = silent;
  }

  get heard(): Vector | undefined {
    return this.best?.vector;
  }

  get rival(): Vector | undefined {
    return this.rivals.at(-1)?.vector;
  }

  get hasNeighbours(): boolean {
    return this.neighbours.size > 0;
  }

  get deadlineMs(): number {
    return Math.min(this.bestEndsMs(), this.stalestMs() + SILENCE_MS);
  }

  /** Every neighbour has been heard at or after this time. */
  stalestMs(): number {
    let stalestMs = Infinity;
    for (const heardMs of this.neighbours.values()) stalestMs = Math.min(stalestMs, heardMs);
    return stalestMs;
  }

  /** Says whether the neighbour is a new one. */
  hearHello(source: string, atMs: number): boolean {
    this.hadBridge ||= atMs - (this.neighbours.get(source) ?? atMs) >= HELLO_MS / 2;
    const isNew = !this.neighbours.has(source) && this.neighbours.size < MAX_SENDERS;
    if (isNew) this.neighbours.set(source, atMs);
    this.hearFrom(source, atMs);
    return isNew;
  }

  hearTcn(source: string, sender: Vector, atMs: number): void {
    this.hearFrom(source, atMs);
    this.forgetRival(sender);
    if (this.best && sameSender(this.best.vector, sender)) this.dropBest();
  }

  /** `offer` is what this port itself claims, if it is designated. */
  hearClaim(source: string, vector: Vector, offer: Vector | undefined, atMs: number): ClaimAge {
    this.hearFrom(source, atMs);
    const { best } = this;
    if (best && compareVectors(vector, best.vector) === 0) {
      best.lastMs = atMs;
      this.answerDueMs = Infinity;
      return 'steady';
    }
    const earlier = this.rivals.find((rival) => compareVectors(rival.vector, vector) === 0);
    const claim = earlier ?? { vector, source, sinceMs: atMs, lastMs: atMs };
    claim.lastMs = atMs;
    const claimAge = !earlier ? 'new' : atMs - claim.sinceMs < STEADY_MS ? 'recent' : 'steady';
    const toBeat = best?.vector ?? offer;
    if (!toBeat || compareVectors(vector, toBeat) < 0 || (best && sameSender(vector, best.vector))) {
      this.forgetRival(vector);
      this.setBest(claim);
      return claimAge;
    }
    if (!earlier) this.addRival(claim);
    if (best && claimAge !== 'steady') this.answerDueMs = Math.min(this.answerDueMs, atMs + ANSWER_MS);
    return claimAge;
  }

  /** A sender that our offer beats will fall quiet, so its claim must not be taken for a path later. */
  dropInferior(offer: Vector): void {
    if (!this.best || compareVectors(offer, this.best.vector) > 0) return;
    this.addRival(this.best);
    this.setBest(undefined);
  }

  /** Forgets what is out of date, and says whether a neighbour was lost. */
  expire(nowMs: number): boolean {
    let lost = this.best !== undefined && nowMs >= this.best.lastMs + MAX_AGE_MS;
    while (nowMs >= this.bestEndsMs()) this.dropBest();
    for (const [source, heardMs] of this.neighbours) {
      if (nowMs < heardMs + SILENCE_MS) continue;
      this.neighbours.delete(source);
      if (this.best?.source === source) this.dropBest();
      lost = true;
    }
    if (this.rivals.some(({ lastMs }) => nowMs >= lastMs + CLAIM_GAP_MS)) {
      this.rivals = this.rivals.filter(({ lastMs }) => nowMs < lastMs + CLAIM_GAP_MS);
      this.changed = true;
    }
    if (lost && this.hadBridge && this.pointToPoint && nowMs >= this.lastHeardMs + SILENCE_MS) {
      this.silent = true;
      this.setBest(undefined);
    }
    return lost;
  }

  private hearFrom(source: string, atMs: number): void {
    if (this.neighbours.has(source)) this.neighbours.set(source, atMs);
    this.lastHeardMs = atMs;
    this.changed ||= this.silent;
    this.silent = false;
  }

  private bestEndsMs(): number {
    if (!this.best) return Infinity;
    const lifeMs = this.neighbours.has(this.best.source) ? QUIET_MS : MAX_AGE_MS;
    return Math.min(this.best.lastMs + lifeMs, this.answerDueMs);
  }

  /** Only a rival that spoke after the best claim can still be claiming. */
  private dropBest(): void {
    const { lastMs } = this.best!;
    const successors = this.rivals.filter((rival) => rival.lastMs > lastMs);
    const [successor] = successors.sort((a, b) => compareVectors(a.vector, b.vector));
    if (successor) this.forgetRival(successor.vector);
    this.setBest(successor);
  }

  private setBest(claim: Claim | undefined): void {
    this.best = claim;
    this.answerDueMs = Infinity;
    this.changed = true;
  }

  private addRival(claim: Claim): void {
    this.forgetRival(claim.vector);
    if (this.rivals.push(claim) > MAX_SENDERS) this.rivals.shift();
    this.changed = true;
  }

  private forgetRival(sender: Vector): void {
    this.rivals = this.rivals.filter(({ vector }) => !sameSender(vector, sender));
  }
}

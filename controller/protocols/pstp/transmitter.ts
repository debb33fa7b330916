// One port's PPDUs: what is owed, how fast it may go, and what a neighbour may still believe.
import { encodePpdu, PPDU_SEQUENCE_MODULUS } from '../../../wire/ppdu.js';
import type { Vector } from '../../../wire/vector.js';
import { compareVectors } from '../common/election.js';
import { isTcn } from './tcn.js';
import { DEAF_MS, REPEAT_MS } from './timing.js';

/** A port sends this many PPDUs at once, and then one per `GAP_MS`. */
const BURST = 6;
const GAP_MS = 100;

export class Transmitter {
  /** The last claim that went out, unless a TCN has taken it back. */
  advertised: Vector | undefined;
  /** Earlier claims, with the time by which even a neighbour that hears nothing has dropped them. */
  private replaced: { readonly vector: Vector; readonly endsMs: number }[] = [];
  private sequence = 0;
  private dueMs = Infinity;
  private copiesLeft = 0;
  /** When the whole burst is available again. */
  private refilledMs = -Infinity;

  get deadlineMs(): number {
    return Math.max(this.dueMs, this.allowedMs);
  }

  private get allowedMs(): number {
    return this.refilledMs - (BURST - 1) * GAP_MS;
  }

  /** Asks for a PPDU as soon as the rate allows, and for repeats that make up that many copies. */
  request(copies: number, nowMs: number): void {
    this.dueMs = nowMs;
    this.copiesLeft = Math.max(this.copiesLeft, copies);
  }

  /**
   * Asks for one PPDU with new words. Good news that is over the rate waits a little longer, by an amount
   * that differs between bridges: a chain that waited in step would pass it on at one hop per gap.
   */
  update(offer: Vector, nowMs: number): void {
    const lazy = nowMs < this.allowedMs && this.advertised && compareVectors(offer, this.advertised) < 0;
    this.dueMs = lazy ? Math.min(this.dueMs, this.allowedMs + this.jitterMs(offer)) : nowMs;
    this.copiesLeft = Math.max(this.copiesLeft, 1);
  }

  /** Drops what was owed for the port's last role. */
  cancel(): void {
    this.dueMs = Infinity;
    this.copiesLeft = 0;
    this.replaced = [];
  }

  /** The frame to send, once the deadline has come. */
  emit(source: string, vector: Vector, nowMs: number): Uint8Array {
    const { advertised, sequence } = this;
    if (advertised && compareVectors(advertised, vector) < 0) {
      this.replaced = this.replaced.filter(({ endsMs }) => endsMs > nowMs);
      this.replaced.push({ vector: advertised, endsMs: nowMs + DEAF_MS });
    }
    this.advertised = isTcn(vector) ? undefined : vector;
    this.sequence = (sequence + 1) % PPDU_SEQUENCE_MODULUS;
    this.refilledMs = Math.max(this.refilledMs, nowMs) + GAP_MS;
    this.dueMs = --this.copiesLeft > 0 ? nowMs + REPEAT_MS : Infinity;
    return encodePpdu(source, { sequence, vector });
  }

  /** Until when `heard` may be a claim of this port's that has come back round, with costs added. */
  echoEndsMs(heard: Vector, nowMs: number): number {
    const couldCause = ({ rootId, rootPathCost }: Vector): boolean =>
      rootId === heard.rootId && rootPathCost < heard.rootPathCost;
    if (this.advertised && couldCause(this.advertised)) return nowMs + DEAF_MS;
    return this.replaced.findLast(({ vector }) => couldCause(vector))?.endsMs ?? -Infinity;
  }

  private jitterMs({ bridgeId }: Vector): number {
    const seed = parseInt(bridgeId.slice(-6), 16) * PPDU_SEQUENCE_MODULUS + this.sequence;
    return (Math.imul(seed, 0x9e3779b1) >>> 8) % GAP_MS;
  }
}

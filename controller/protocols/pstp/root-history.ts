// Ends counting to infinity. PPDUs carry no age, so word of a dead root circles with a rising cost.
// A bridge that sees its cost to one root rise again and again suppresses that root until the word has died.
import { sameBridge, type Vector } from '../../../wire/vector.js';
import { MAX_COST, sameSender } from '../common/election.js';
import { QUIET_MS } from './timing.js';

/** One failure can raise an honest cost a few times, as stale paths are tried and withdrawn. */
const RISES_TO_SUPPRESS = 4;
/** Each suppression of one root lasts twice as long as the one before. */
const FIRST_SUPPRESS_MS = 1000;
export const MAX_SUPPRESS_MS = 8000;
/** A path that outlasts any stale claim leads to a live root. */
const STABLE_MS = QUIET_MS + 500;
const MEMORY_MS = 30_000;
const MAX_ROOTS = 64;

/** The way to the root: the claim heard on the root port, and the cost with that port's added. */
export interface Path {
  readonly port: number;
  readonly claim: Vector;
  readonly cost: number;
}

interface RootRecord {
  lowestCost: number;
  last: Path;
  rises: number;
  changedMs: number;
  nextSuppressMs: number;
  suppressEndsMs: number;
}

export function sameParent(path: Path | undefined, port: number, claim: Vector): boolean {
  return path?.port === port && sameSender(path.claim, claim);
}

export class RootHistory {
  /** The path in use. The root has none. */
  path: Path | undefined;
  private readonly records = new Map<string, RootRecord>();

  /** Until when a claim heard on `port` must not be taken for a path. */
  suppressedUntilMs(bridgeId: string, port: number, claim: Vector): number {
    // This bridge under a priority that it no longer has.
    if (sameBridge(claim.rootId, bridgeId)) return Infinity;
    const record = this.records.get(claim.rootId);
    if (!record || isFeasible(claim.rootPathCost, record)) return -Infinity;
    if (claim.rootPathCost < MAX_COST) return record.suppressEndsMs;
    // A saturated cost cannot rise and so give a circle away: withdraw before taking a new parent.
    if (this.path?.claim.rootId !== claim.rootId) {
      return Math.max(record.suppressEndsMs, record.changedMs + FIRST_SUPPRESS_MS);
    }
    return sameParent(this.path, port, claim) ? record.suppressEndsMs : Infinity;
  }

  /** Takes the elected path into use, or starts to suppress its root and returns false. */
  adopt(path: Path | undefined, nowMs: number): boolean {
    const old = this.path;
    if (old?.claim.rootId !== path?.claim.rootId || old?.cost !== path?.cost || saturates(old, path)) {
      if (old) this.leave(old, nowMs);
      if (path && !this.enter(path, nowMs)) return false;
    }
    this.path = path;
    return true;
  }

  private leave(path: Path, nowMs: number): void {
    const record = this.records.get(path.claim.rootId);
    if (record && nowMs - record.changedMs < STABLE_MS) record.changedMs = nowMs;
    else this.startRecord(path, nowMs);
  }

  private enter(path: Path, nowMs: number): boolean {
    const record = this.records.get(path.claim.rootId);
    if (!record || nowMs - record.changedMs > MEMORY_MS || isFeasible(path.cost, record)) {
      this.startRecord(path, nowMs);
      return true;
    }
    const { last } = record;
    record.last = path;
    record.changedMs = nowMs;
    if (isFeasible(path.claim.rootPathCost, record)) return true;
    if (path.cost > last.cost || path.cost === MAX_COST) record.rises++;
    if (record.rises < RISES_TO_SUPPRESS && !saturates(this.path, path)) return true;
    record.rises = RISES_TO_SUPPRESS / 2 - 1;
    record.suppressEndsMs = nowMs + record.nextSuppressMs;
    record.nextSuppressMs = Math.min(2 * record.nextSuppressMs, MAX_SUPPRESS_MS);
    return false;
  }

  private startRecord(path: Path, nowMs: number): void {
    const { records } = this;
    records.delete(path.claim.rootId);
    records.set(path.claim.rootId, {
      lowestCost: path.cost,
      last: path,
      rises: 0,
      changedMs: nowMs,
      nextSuppressMs: FIRST_SUPPRESS_MS,
      suppressEndsMs: -Infinity,
    });
    if (records.size > MAX_ROOTS) records.delete(records.keys().next().value!);
  }
}

/** A cost no higher than this bridge's lowest of late cannot have been passed on by this bridge. */
function isFeasible(cost: number, { lowestCost }: RootRecord): boolean {
  return cost <= lowestCost && cost < MAX_COST;
}

/** Whether this is the last rise that anyone will see. */
function saturates(old: Path | undefined, path: Path | undefined): boolean {
  if (!old || old.claim.rootId !== path?.claim.rootId) return false;
  return old.claim.rootPathCost < MAX_COST && path.claim.rootPathCost === MAX_COST;
}

// A switch's rules: the operator's and the controller's, each with names of their own, and their expiry.
import type { Rule, RuleOwner } from '../../../proto/rules.js';
import { Classifier, type Search } from './classifier.js';
import { canonical, RuleEntry } from './rule-entry.js';

// Rules that must go are found by a sweep of the table. It runs in slices, with frames in between.
const SLICE_LOOKS = 2048;
const SLICE_REMOVALS = 128;
const SLICE_GAP_MS = 1;
const SWEEP_GAP_MS = 100;

/** What the table needs from its switch. */
export interface RuleHost {
  /** Verdicts so far may be wrong now. */
  changed(): void;
  /** Credits the rules with any frames that the core has not seen. */
  collect(): void;
}

export class RuleTable {
  size = 0;
  /** When `sweep` must next be called. */
  deadlineMs = Infinity;
  private readonly owners = { operator: new Classifier(), controller: new Classifier() };
  private serial = 0;
  /** The rules that the present sweep has yet to look at. */
  private unswept: RuleEntry[] = [];
  /** The first expiry among the others. */
  private firstExpiryMs = Infinity;

  constructor(private readonly host: RuleHost) {}

  /** By name, oldest first. */
  of(owner: RuleOwner): ReadonlyMap<string, RuleEntry> {
    return this.owners[owner].entries;
  }

  /** Oldest first. */
  list(): RuleEntry[] {
    const [first, second] = [[...this.of('operator').values()], [...this.of('controller').values()]];
    if (first.length === 0 || second.length === 0) return first.concat(second);
    return first.concat(second).sort((a, b) => a.serial - b.serial);
  }

  /** Takes a valid rule. One that is there already, unchanged, only starts its timers again. */
  add(given: Rule, owner: RuleOwner, nowMs: number): void {
    const rule = Object.freeze(canonical(given));
    const old = this.of(owner).get(rule.name);
    if (old && JSON.stringify(old.rule) === JSON.stringify(rule)) return old.restartTimers(nowMs);
    if (old) this.owners[owner].remove(old);
    const entry = new RuleEntry(rule, owner, this.serial++, nowMs);
    this.owners[owner].add(entry);
    this.firstExpiryMs = Math.min(this.firstExpiryMs, entry.expiresMs);
    this.deadlineMs = Math.min(this.deadlineMs, entry.expiresMs);
    this.changed();
  }

  /** Returns whether there was such a rule. */
  remove(name: string, owner: RuleOwner): boolean {
    const entry = this.of(owner).get(name);
    if (!entry) return false;
    this.owners[owner].remove(entry);
    this.changed();
    return true;
  }

  clear(owner: RuleOwner): void {
    if (this.of(owner).size === 0) return;
    this.owners[owner] = new Classifier();
    this.changed();
  }

  /** Those of the controller's rules that it picks are gone at once. The slow part, which frees their memory, is left to the next sweep. */
  removeAll(picks: (rule: Rule) => boolean, nowMs: number): void {
    if (!this.owners.controller.retire(picks)) return;
    this.deadlineMs = nowMs;
    this.changed();
  }

  /** Runs one slice of a sweep. Returns the rules that it removed. */
  sweep(nowMs: number): RuleEntry[] {
    if (this.owners.controller.tidy(SLICE_REMOVALS)) {
      this.deadlineMs = nowMs + SLICE_GAP_MS;
      return [];
    }
    if (this.unswept.length === 0) {
      this.host.collect();
      this.unswept = this.list().reverse();
      this.firstExpiryMs = Infinity;
    }
    const { unswept } = this;
    const removed: RuleEntry[] = [];
    for (
      let looks = 0;
      looks < SLICE_LOOKS && removed.length < SLICE_REMOVALS && unswept.length > 0;
      looks++
    ) {
      const entry = unswept.pop()!;
      if (entry.expiresMs > nowMs) {
        this.firstExpiryMs = Math.min(this.firstExpiryMs, entry.expiresMs);
      } else if (this.of(entry.owner).get(entry.rule.name) === entry) {
        this.owners[entry.owner].remove(entry);
        removed.push(entry);
      }
    }
    this.deadlineMs =
      unswept.length > 0 ? nowMs + SLICE_GAP_MS : Math.max(this.firstExpiryMs, nowMs + SWEEP_GAP_MS);
    if (removed.length > 0) this.changed();
    return removed;
  }

  search(search: Search): void {
    search.best = undefined;
    search.rank = search.payloadRank = 0;
    this.owners.operator.search(search);
    this.owners.controller.search(search);
  }

  private changed(): void {
    this.size = this.of('operator').size + this.of('controller').size;
    this.host.changed();
  }
}

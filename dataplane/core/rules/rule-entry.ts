// A rule in the table: what was asked for, its place among the others, and what it has matched.
import { DEFAULT_RULE_PRIORITY, MATCH_KEYS, type Rule, type RuleOwner } from '../../../proto/rules.js';
import { parseMac } from '../../../wire/ethernet.js';

/** More rules than a switch is ever given, and still exact when multiplied by a priority. */
const SERIALS = 2 ** 36;

export class RuleEntry {
  frames = 0;
  bytes = 0;
  /** It is gone, and matches nothing. */
  retired = false;
  /** Of two rules that match, the one of higher rank wins. */
  readonly rank: number;
  private matchedMs: number;

  /** `rule` is in canonical form, and `serial` counts the rules added before it. */
  constructor(
    readonly rule: Rule,
    readonly owner: RuleOwner,
    readonly serial: number,
    private addedMs: number,
  ) {
    this.rank = (rule.priority! + 1) * SERIALS - serial;
    this.matchedMs = addedMs;
  }

  get expiresMs(): number {
    const { idleMs, ttlMs } = this.rule;
    return Math.min(idleMs ? this.matchedMs + idleMs : Infinity, ttlMs ? this.addedMs + ttlMs : Infinity);
  }

  /** Counts frames that matched, the last of them at `atMs`. */
  credit(frames: number, bytes: number, atMs: number): void {
    this.frames += frames;
    this.bytes += bytes;
    if (atMs > this.matchedMs) this.matchedMs = atMs;
  }

  restartTimers(nowMs: number): void {
    this.addedMs = this.matchedMs = nowMs;
  }
}

/** A copy of a valid rule with one spelling: a priority, keys in order, and nothing that means "none". */
export function canonical({ name, priority, match, action, ports, idleMs, ttlMs }: Rule): Rule {
  const values: Record<string, unknown> = {};
  for (const key of MATCH_KEYS) {
    if (match[key] !== undefined)
      values[key] = key === 'src' || key === 'dst' ? parseMac(match[key]) : match[key];
  }
  return {
    name,
    priority: priority ?? DEFAULT_RULE_PRIORITY,
    match: Object.freeze(values),
    action,
    ...(ports?.length && { ports: Object.freeze([...ports]) }),
    ...(idleMs && { idleMs }),
    ...(ttlMs && { ttlMs }),
  };
}

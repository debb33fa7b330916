// The dataplane's whole part in reflexes: which are armed, when one fires, and what that outdates.
import { changesSwitch, isRuleEvent } from '../../../proto/model.js';
import type { Batch, Command, Event, Reflex } from '../../../proto/model.js';
import { sameBytes } from '../../../wire/bytes.js';
import { DuplicateFilter } from './duplicate-filter.js';

const NONE: readonly Reflex[] = [];

export class Reflexes {
  fired = 0;
  readonly duplicates = new DuplicateFilter();
  private list = NONE;
  /** The reflex that fired last, or 0 if none has since these were armed. */
  private lastId = 0;
  /** The last event that fired a reflex or dropped them all. */
  private newsSequence = 0;
  private firedSequence = 0;
  /** For each port, the last event whose reflex changed it or sent on it. */
  private readonly touched = new Map<number, number>();

  /** How many may still fire, at once or after another. */
  get armed(): number {
    const reachable = new Set([this.lastId]);
    for (const id of reachable) for (const next of this.list) if (next.after === id) reachable.add(next.id);
    return reachable.size - 1;
  }

  /** The attachment has ended. */
  reset(): void {
    this.arm(NONE);
    this.newsSequence = this.firedSequence = 0;
    this.touched.clear();
  }

  /** Takes a batch's reflexes, and returns those of its commands that no reflex has outdated. */
  admit({ eventSequence, commands, reflexes }: Batch): readonly Command[] {
    const seen = eventSequence || Infinity;
    if (seen < this.firedSequence) {
      // A hello that is still true must go out. A neighbour that misses a few gives this bridge up.
      const stillTrue = (command: Command): boolean =>
        command.type !== 'send' || (this.touched.get(command.port) ?? 0) <= seen;
      return changesSwitch(commands) ? [] : commands.filter(stillTrue);
    }
    if (reflexes || changesSwitch(commands))
      this.arm(reflexes && seen >= this.newsSequence ? reflexes : NONE);
    return commands;
  }

  /** Call this for every event, before it is sent. Returns the reflex that it fires, if any. */
  trigger({ sequence, body, repeat }: Event, nowMs: number): Reflex | undefined {
    if (body.type === 'ack' || isRuleEvent(body)) return undefined;
    const reflex = this.list.find((reflex) => reflex.after === this.lastId && waitsFor(reflex, body));
    if (reflex || !repeat) this.newsSequence = sequence;
    if (!reflex) return repeat ? undefined : void this.arm(NONE);
    this.fired++;
    this.lastId = reflex.id;
    this.firedSequence = sequence;
    for (const command of reflex.commands) {
      if ('port' in command && command.type !== 'flush') this.touched.set(command.port, sequence);
    }
    if (!reflex.frame) this.duplicates.expect(reflex.port, nowMs);
    return reflex;
  }

  private arm(list: readonly Reflex[]): void {
    if (list !== this.list) this.duplicates.watch(list.filter(({ frame }) => !frame).map(({ port }) => port));
    this.list = list;
    this.lastId = 0;
  }
}

function waitsFor({ port, frame }: Reflex, body: Event['body']): boolean {
  if (!frame) return body.type === 'port' && body.port.number === port && !body.port.up;
  return body.type === 'frame' && body.port === port && sameBytes(body.frame, frame);
}

// The reflexes of one attachment, and when each may fire. The dataplane and the mock share this one rule.
import type { Batch, Command, Event, Reflex } from './model.js';

const NONE: readonly Reflex[] = [];

export class ArmedReflexes {
  private reflexes = NONE;
  /** The reflex that fired last, or 0 if none has since these were armed. */
  private lastId = 0;
  /** The last event that fired a reflex or dropped them all. */
  private newsSequence = 0;
  private firedSequence = 0;
  /** For each port, the last event whose reflex changed it or sent on it. */
  private readonly touched = new Map<number, number>();

  /** How many may still fire, at once or after another. */
  get count(): number {
    const reachable = new Set([this.lastId]);
    for (const id of reachable)
      for (const next of this.reflexes) if (next.after === id) reachable.add(next.id);
    return reachable.size - 1;
  }

  /** Takes a batch's reflexes, and returns those of its commands that no reflex has outdated. */
  admit({ eventSequence, commands, reflexes }: Batch): readonly Command[] {
    const seen = eventSequence || Infinity;
    if (seen < this.firedSequence) {
      // A hello that is still true must go out. A neighbour that misses a few gives this bridge up.
      const stillTrue = (command: Command): boolean =>
        command.type === 'send' && (this.touched.get(command.port) ?? 0) <= seen;
      return disarms(commands) ? [] : commands.filter(stillTrue);
    }
    if (reflexes || disarms(commands)) {
      this.reflexes = reflexes && seen >= this.newsSequence ? reflexes : NONE;
      this.lastId = 0;
    }
    return commands;
  }

  /** Call this for every event, before it is sent. Returns the reflex that it fires, if any. */
  meet({ sequence, body, repeat }: Event): Reflex | undefined {
    if (body.type === 'ack') return undefined;
    for (const reflex of this.reflexes) {
      if (reflex.after !== this.lastId || !triggers(body, reflex)) continue;
      this.lastId = reflex.id;
      this.firedSequence = this.newsSequence = sequence;
      for (const command of reflex.commands) {
        if (command.type !== 'root' && command.type !== 'flush') this.touched.set(command.port, sequence);
      }
      return reflex;
    }
    if (repeat) return undefined;
    this.newsSequence = sequence;
    this.reflexes = NONE;
    return undefined;
  }
}

/** Whether these commands change the switch, so that reflexes worked out before them no longer hold. */
export function disarms(commands: readonly Command[]): boolean {
  return commands.some(({ type }) => type !== 'send');
}

function triggers(body: Event['body'], { port, frame }: Reflex): boolean {
  if (!frame) return body.type === 'port' && body.port.number === port && !body.port.up;
  return body.type === 'frame' && body.port === port && Buffer.compare(body.frame, frame) === 0;
}

// The controller runtime's whole part in reflexes: when to ask the controller for them, and whether one that fired was right.
import { isDeepStrictEqual } from 'node:util';
import { changesSwitch, type Command, type Reflex } from '../../proto/model.js';
import type { Controller, Forecast } from '../controller.js';

/** News comes in bursts, and each would outdate the answers just worked out. */
const QUIET_MS = 50;

export class ReflexPlanner {
  /** When `plan` should next be called. */
  deadlineMs = Infinity;
  private armed: readonly Reflex[] = [];
  private planned = false;
  private lastId = 0;

  constructor(private readonly controller: Controller) {}

  /** Notes a step that no reflex answered. It is `news` unless it was for a tick or a repeat. */
  stepped(news: boolean, commands: readonly Command[], nowMs: number): void {
    if (news || changesSwitch(commands)) {
      this.armed = [];
      this.planned = false;
    }
    if (!this.planned) this.deadlineMs = nowMs + QUIET_MS;
  }

  /**
   * Holds the controller's real answer against the reflex that fired in its place. Returns what is left
   * to send, or undefined if the switch has done something that this controller would not have.
   */
  fired(id: number, commands: readonly Command[], nowMs: number): Command[] | undefined {
    const done = this.armed.find((reflex) => reflex.id === id)?.commands;
    if (!done) return undefined;
    let matched = 0;
    const left: Command[] = [];
    for (const command of commands) {
      if (isDeepStrictEqual(command, done[matched])) matched++;
      else left.push(command);
    }
    this.planned = false;
    this.deadlineMs = nowMs + QUIET_MS;
    // A hello may have fallen due at the same moment.
    return matched === done.length && !changesSwitch(left) ? left : undefined;
  }

  /** What to arm in place of the present reflexes. A controller that is not ready is asked after its next step. */
  plan(nowMs: number): readonly Reflex[] | undefined {
    const outlook = this.controller.foresee!(nowMs);
    const { forecasts, untilMs = Infinity } = outlook ?? { forecasts: [] };
    if (!Array.isArray(forecasts) || typeof untilMs !== 'number' || !(untilMs > nowMs)) {
      throw new Error(
        'it must return { forecasts: [...] }, with an optional untilMs that is ahead, and not be async',
      );
    }
    this.planned = outlook !== undefined;
    this.deadlineMs = untilMs;
    if (forecasts.length === 0 && this.armed.length === 0) return undefined;
    return (this.armed = this.numbered(forecasts, 0));
  }

  private numbered(forecasts: readonly Forecast[], after: number): Reflex[] {
    return forecasts.flatMap(({ port, frame, commands, next = [] }) => {
      const id = ++this.lastId;
      return [{ id, after, port, frame, commands }, ...this.numbered(next, id)];
    });
  }
}

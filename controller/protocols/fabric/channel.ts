// The way to one switch: what it has been told, and how much of that it is known to have done.
import type { Command } from '../../../proto/model.js';
import type { NetworkCommand } from '../../network.js';
import { SILENCE_MS } from './timing.js';

/** A command's place among those that its switch was given. 0 stands for what the snapshot showed. */
export type Mark = number;

export class Channel {
  /** Once it is false nothing may be changed, since what we remember is all that is known of the switch. */
  attached = true;
  private given = 0;
  private applied = 0;

  constructor(
    readonly name: string,
    private readonly outbox: NetworkCommand[],
    private answeredMs: number,
  ) {}

  get idle(): boolean {
    return this.applied === this.given;
  }

  send(command: Command): Mark {
    this.outbox.push({ ...command, switch: this.name });
    return ++this.given;
  }

  acknowledge(commands: number, nowMs: number): void {
    this.applied = commands;
    this.answeredMs = nowMs;
  }

  hasApplied(mark: Mark): boolean {
    return mark <= this.applied;
  }

  /** Probes are acknowledged too, so a switch with a live port is never silent for long. */
  isSilent(nowMs: number): boolean {
    return nowMs - this.answeredMs >= SILENCE_MS;
  }
}

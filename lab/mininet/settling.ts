// Whether the tree of a Mininet network has settled, from a watch on each switch's status.
import { setTimeout as pause } from 'node:timers/promises';
import { SwitchClient } from '../../rpc/client.js';
import type { Status } from '../../proto/model.js';
import { type Cable, localFault } from '../../topology/local-faults.js';
import { QuietTimes, unsettled } from '../../topology/settled.js';

/** Longer than any switch has to be quiet for. */
const FIRST_LOOK_MS = 4000;
const POLL_MS = 50;

class WatchedSwitch {
  status: Status | undefined;
  private readonly client: SwitchClient;
  private readonly stopWatching: () => void;

  constructor(
    private readonly name: string,
    private readonly quiet: QuietTimes,
  ) {
    this.note(undefined);
    this.client = new SwitchClient(name);
    this.stopWatching = this.client.watch((status) => this.note(status));
  }

  /** Catches up with a change made just before the question, whose news may still be on its way. */
  async refresh(): Promise<void> {
    const watched = this.status;
    const status = await this.client.status({ macTable: false }).catch(() => undefined);
    if (status && this.status === watched) this.note(status);
  }

  close(): void {
    this.stopWatching();
    this.client.close();
  }

  private note(status: Status | undefined): void {
    this.quiet.note(this.name, status, performance.now());
    this.status = status;
  }
}

export class Settling {
  private readonly quiet = new QuietTimes();
  private readonly watched = new Map<string, WatchedSwitch>();

  /** What is still to happen among these switches, or undefined if nothing is. */
  async waitingFor(switches: readonly string[], cables: readonly Cable[]): Promise<string | undefined> {
    const added = switches.filter((name) => !this.watched.has(name));
    for (const name of added) this.watched.set(name, new WatchedSwitch(name, this.quiet));
    if (added.length > 0) {
      await this.refresh();
      // A tree that is at rest may have been so for long. Only watching it for a while can tell.
      const endMs = performance.now() + FIRST_LOOK_MS;
      while (!localFault(this.statuses(), cables) && this.fault(cables) && performance.now() < endMs)
        await pause(POLL_MS);
    }
    if (this.fault(cables) === undefined) await this.refresh();
    return this.fault(cables);
  }

  /** The switch has stopped. */
  forget(name: string): void {
    this.watched.get(name)?.close();
    this.watched.delete(name);
  }

  private async refresh(): Promise<void> {
    await Promise.all(Array.from(this.watched.values(), (each) => each.refresh()));
  }

  private statuses(): Map<string, Status | undefined> {
    return new Map(Array.from(this.watched, ([name, { status }]) => [name, status]));
  }

  private fault(cables: readonly Cable[]): string | undefined {
    return unsettled({ statuses: this.statuses(), cables, timeMs: performance.now() }, this.quiet)[0];
  }
}

// For the Mininet plug-in: a process that follows every switch's status, and answers a line of JSON
// on its input with a line of JSON on its output. It ends when its input does.
import { createInterface } from 'node:readline';
import { SwitchClient } from '../../rpc/client.js';
import { messageOf } from '../../base/error.js';
import type { Status } from '../../proto/model.js';
import type { Cable } from '../../topology/local-faults.js';
import { QuietTimes, unsettled } from '../../topology/settled.js';

interface Question {
  readonly id: number;
  /** The switch that asks. It may be stopped. */
  readonly name: string;
  /** All that are running. */
  readonly switches: readonly string[];
  readonly cables: readonly Cable[];
}

interface Answer {
  /** The dataplane of the switch that asks is serving. */
  readonly answers: boolean;
  readonly uncontrolled: readonly string[];
  readonly waitingFor: string | undefined;
}

const quiet = new QuietTimes();

class WatchedSwitch {
  status: Status | undefined;
  private readonly client: SwitchClient;
  private readonly stopWatching: () => void;

  constructor(private readonly name: string) {
    this.note(undefined);
    this.client = new SwitchClient(name);
    this.stopWatching = this.client.watch((status) => this.note(status));
  }

  /** Catches up with a change made just before the question, whose news may still be on its way. */
  async refresh(): Promise<void> {
    const watched = this.status;
    if (!watched) return;
    const status = await this.client.status({ macTable: false }).catch(() => undefined);
    if (status && this.status === watched) this.note(status);
  }

  close(): void {
    this.stopWatching();
    this.client.close();
  }

  private note(status: Status | undefined): void {
    quiet.note(this.name, status, performance.now());
    this.status = status;
  }
}

const network = new Map<string, WatchedSwitch>();

async function answer({ name, switches, cables }: Question): Promise<Answer> {
  for (const [known, watched] of network) {
    if (switches.includes(known)) continue;
    watched.close();
    network.delete(known);
  }
  for (const added of switches) if (!network.has(added)) network.set(added, new WatchedSwitch(added));
  await network.get(name)?.refresh();
  const statuses = new Map(Array.from(network, ([each, { status }]) => [each, status]));
  return {
    answers: network.get(name)?.status !== undefined,
    uncontrolled: switches.filter((each) => !network.get(each)!.status?.controllerAttached),
    waitingFor: unsettled({ statuses, cables, timeMs: performance.now() }, quiet)[0],
  };
}

for await (const line of createInterface({ input: process.stdin })) {
  const question = JSON.parse(line) as Question;
  const reply = await answer(question).catch((error: unknown) => ({ error: messageOf(error) }));
  console.log(JSON.stringify({ id: question.id, ...reply }));
}
process.exit();

// Which switches a `dataplane` or `controller` process runs: those on its command line, or those that its
// parent orders. What runs each of them is the command's business.
import { type Command, Option } from 'commander';
import { messageOf, TreeswitchError } from '../base/error.js';
import type { Log } from '../base/log.js';
import { FEW_SWITCHES, type Order, type Report, type TaskSpec } from '../lab/processes/orders.js';
import { createLog, type LogOptions } from './logging.js';
import { onStopRequest } from './signals.js';

export interface HostOptions extends LogOptions {
  readonly managed?: string;
}

/** What the process gives each of its switches. */
export interface Hosted {
  readonly log: Log;
  /** Tells it to end. */
  readonly signal: AbortSignal;
  /** While it is to play dead, a promise of when it may go on. */
  readonly hold: () => Promise<void> | undefined;
  /** To be called once it is at work. */
  readonly onReady: () => void;
}

/** Runs one switch's part, and settles when that has ended. */
export type RunSwitch<Spec> = (spec: Spec, hosted: Hosted) => Promise<void>;

export function withManagedOption(command: Command): Command {
  return command.addOption(
    new Option('--managed <label>', "take switches from the parent's IPC channel").hideHelp(),
  );
}

export class SwitchHost {
  constructor(
    private readonly command: Command,
    private readonly options: HostOptions,
  ) {
    onStopRequest(() => process.exit());
  }

  /** Runs until every switch has ended. One that fails is logged, and takes no other with it. */
  async runAll<Spec extends TaskSpec>(specs: readonly Spec[], run: RunSwitch<Spec>): Promise<never> {
    if (specs.length === 0) this.command.error(`error: missing required argument '${this.argumentName}'`);
    const names = specs.map(({ name }) => name);
    const twice = names.find((name, index) => names.indexOf(name) !== index);
    if (twice) throw new TreeswitchError(`the switch ${twice} is given twice. Each needs a name of its own`);
    const crowded = specs.length > FEW_SWITCHES;
    const failed: string[] = [];
    const onReady = (): void => void process.send?.('ready', () => {});
    const runOne = async (spec: Spec): Promise<void> => {
      const log = this.logOf(spec.name);
      const { signal } = new AbortController();
      try {
        await run({ ...spec, crowded }, { log, signal, hold: () => undefined, onReady });
      } catch (error) {
        if (specs.length === 1) throw error;
        log.error(messageOf(error));
        failed.push(spec.name);
      }
    };
    await Promise.all(specs.map(runOne));
    if (failed.length > 0) throw new TreeswitchError(`${failed.join(', ')} failed. The log says why`);
    // Someone's own module may have left a timer or a socket open.
    process.exit();
  }

  /** Starts and stops switches as the parent says, until that goes. */
  takeOrders<Spec extends TaskSpec>(run: RunSwitch<Spec>): void {
    if (!process.send) throw new TreeswitchError('--managed is for the lab and Mininet. Leave it out');
    const report = (message: Report): void => void process.send!(message, () => {});
    const tasks = new Map<number, Task>();

    const start = async (id: number, spec: Spec): Promise<void> => {
      const [task, log] = [new Task(), this.logOf(spec.name)];
      tasks.set(id, task);
      const onReady = (): void => report({ type: 'started', id });
      const hosted = { log, signal: task.stopping.signal, hold: () => task.resumed, onReady };
      const fault = await run(spec, hosted).then(() => undefined, messageOf);
      if (fault !== undefined) log.error(fault);
      tasks.delete(id);
      report({ type: 'ended', id, fault });
    };

    process.on('message', (order: Order<Spec>) => {
      if (order.type === 'start') void start(order.id, order.spec);
      else if (order.type === 'hang') tasks.get(order.id)?.hang(order.hung);
      else tasks.get(order.id)?.stop();
    });
    process.channel?.ref();
    report({ type: 'ready', pid: process.pid });
  }

  private get argumentName(): string {
    return this.command.registeredArguments[0]!.name();
  }

  private logOf(name: string): Log {
    return createLog(`${name} ${this.command.name()}`, this.options);
  }
}

class Task {
  readonly stopping = new AbortController();
  /** Set while it hangs. */
  resumed: Promise<void> | undefined;
  private resume = (): void => {};

  hang(hung: boolean): void {
    if (hung) this.resumed ??= new Promise((resolve) => (this.resume = resolve));
    else {
      this.resumed = undefined;
      this.resume();
    }
  }

  stop(): void {
    this.stopping.abort();
    this.hang(false);
  }
}

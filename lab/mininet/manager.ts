// For the Mininet plug-in: the process that starts, stops and watches the switches. It answers each line of
// JSON on its input with one on its output. It ends when its input does, and the switches with it.
import { createInterface } from 'node:readline';
import { messageOf, TreeswitchError } from '../../base/error.js';
import type { Change, Status } from '../../proto/model.js';
import type { Cable } from '../../topology/local-faults.js';
import { launchChild } from '../processes/child.js';
import { type Placement, ProcessPool } from '../processes/pool.js';
import { type OnProgress, type Startable, startNetwork } from '../processes/start-network.js';
import { SwitchProcesses } from '../processes/switch-processes.js';
import type { Settling } from './settling.js';

interface SwitchSpec {
  readonly name: string;
  /** The text of its switch file. */
  readonly config: string;
  readonly protocol: string;
  readonly placement: Placement;
}

const pool = new ProcessPool(launchChild);
/** Stopped ones too, for their logs. */
const switches = new Map<string, SwitchProcesses>();
/** gRPC is loaded only when it is needed, since it would hold up the start and double this process's memory. */
let settling: Settling | undefined;
let onProgress: OnProgress | undefined;

const calls = {
  /** Starts what is not running of each switch. After a failure, those that were new are stopped again. */
  async start(specs: readonly SwitchSpec[]): Promise<void> {
    const added = specs.map(({ name }) => name).filter((name) => !switches.get(name)?.has('dataplane'));
    await calls.stop(added);
    try {
      await startNetwork(specs.map(startable), onProgress);
    } catch (error) {
      await calls.stop(added);
      throw error;
    }
  },

  async stop(names: readonly string[]): Promise<void> {
    for (const name of names) settling?.forget(name);
    const known = names.flatMap((name) => switches.get(name) ?? []);
    await Promise.all(known.flatMap((each) => [each.stop('controller'), each.stop('dataplane')]));
  },

  forget: (name: string): boolean => switches.delete(name),
  log: (name: string): readonly string[] => switches.get(name)?.log ?? [],
  pids(name: string): object {
    const processes = switches.get(name);
    return { dataplane: processes?.pid('dataplane'), controller: processes?.pid('controller') };
  },

  /** The names of its ports, or undefined if its dataplane has gone. */
  async ports(name: string): Promise<string[] | undefined> {
    return switches.get(name)?.has('dataplane') ? (await statusOf(name))?.ports.map(nameOf) : undefined;
  },

  async configure(name: string, change: Change): Promise<void> {
    const { withClient } = await import('../../rpc/client.js');
    await withClient(name, (client) => client.configure(change));
  },

  /** Throws if something has died. */
  async waitingFor(names: readonly string[], cables: readonly Cable[]): Promise<string | undefined> {
    settling ??= new (await import('./settling.js')).Settling();
    const fault = await settling.waitingFor(names, cables);
    for (const name of names) {
      const { deaths } = switches.get(name)!;
      // Somebody's own controller may have taken the place of one that died.
      if (deaths.size === 0 || (!deaths.has('dataplane') && (await isControlled(name)))) continue;
      throw new TreeswitchError(deaths.get('dataplane') ?? deaths.get('controller')!);
    }
    return fault;
  },
};

function startable({ name, config, protocol, placement }: SwitchSpec): Startable {
  const processes = switches.get(name) ?? new SwitchProcesses(name, pool, placement);
  switches.set(name, processes);
  processes.placement = placement;
  const running = processes.has('dataplane');
  return {
    startDataplane: async () => (running ? undefined : processes.startDataplane(config)),
    async startController(after) {
      if (running && (processes.has('controller') || (await isControlled(name)))) return;
      await processes.startController(protocol, after);
    },
  };
}

const nameOf = ({ name }: { name: string }): string => name;

async function statusOf(name: string): Promise<Status | undefined> {
  const { withClient } = await import('../../rpc/client.js');
  return withClient(name, (client) => client.status({ macTable: false })).catch(() => undefined);
}

async function isControlled(name: string): Promise<boolean> {
  return (await statusOf(name))?.controllerAttached ?? false;
}

// Mininet may go at any moment, and then its end of the input closes too.
process.stdout.on('error', () => {});
for await (const line of createInterface({ input: process.stdin })) {
  const { id, method, args } = JSON.parse(line) as {
    id: number;
    method: keyof typeof calls;
    args: unknown[];
  };
  const tell = (reply: object): void => console.log(JSON.stringify({ id, ...reply }));
  onProgress = (...progress) => tell({ progress });
  try {
    tell({ value: await (calls[method] as (...args: unknown[]) => unknown)(...args) });
  } catch (error) {
    tell({ error: messageOf(error) });
  }
}
await calls.stop([...switches.keys()]);
process.exit();

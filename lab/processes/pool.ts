// Which switches share a process.
import { readFileSync } from 'node:fs';
import { PROTOCOL_NAMES } from '../../proto/model.js';
import type { Launcher } from './child.js';
import { ManagedProcess, type Task, type TaskRequest } from './managed-process.js';
import { FEW_SWITCHES, type Role } from './orders.js';

export const PROCESS_MODES = ['per-switch', 'shared', 'auto'] as const;
export type ProcessMode = (typeof PROCESS_MODES)[number];

/** As many controllers as a new process attaches well within the lease. */
const MAX_SWITCHES_IN_PROCESS = 200;

/** Where a switch runs. */
export interface Placement {
  readonly mode: ProcessMode;
  /** How many switches its network has. */
  readonly networkSize: number;
  /** The file of its network namespace, if that is not the launcher's. */
  readonly netns?: string;
}

export function sharesProcesses({ mode, networkSize }: Placement): boolean {
  return mode === 'shared' || (mode === 'auto' && networkSize > FEW_SWITCHES);
}

/** Someone's own module must not run in this process, so its text has to tell. */
function isNetworkController(protocol: string, module: string | undefined): boolean {
  if (module === undefined) return protocol === 'fabric';
  try {
    return /\bnetworkProtocol\b/.test(readFileSync(module, 'latin1'));
  } catch {
    return false; // The controller's process will say why it does not load.
  }
}

export class ProcessPool {
  /** The shared processes, each with the module that it runs, if any. */
  private shared: { role: Role; module: string | undefined; process: ManagedProcess }[] = [];

  /** The processes of network controllers, by protocol. */
  private readonly networks = new Map<string, ManagedProcess>();

  /** `notice` hears of a process that was restarted. */
  constructor(
    private readonly launcher: Launcher,
    private readonly notice: (message: string) => void = () => {},
  ) {}

  start(role: Role, placement: Placement, request: TaskRequest): Task {
    const { spec } = request;
    const builtIn: readonly (string | undefined)[] = PROTOCOL_NAMES;
    const module = 'protocol' in spec && !builtIn.includes(spec.protocol) ? spec.protocol : undefined;
    if ('protocol' in spec && spec.protocol !== undefined && isNetworkController(spec.protocol, module))
      return this.networkProcess(spec.protocol, module !== undefined).add(request);
    // Someone's own code may keep state in its module, or never return, so it shares only when asked.
    if (module === undefined ? sharesProcesses(placement) : placement.mode === 'shared') {
      const crowded = placement.networkSize > FEW_SWITCHES;
      return this.sharedProcess(role, module).add({ ...request, spec: { ...spec, crowded } });
    }
    const launch = { role, label: spec.name, netns: placement.netns, ownCode: module !== undefined };
    return new ManagedProcess(this.launcher, launch, false, this.notice).add(request);
  }

  /** One object runs all of a network controller's switches, whatever the mode and however many they are. */
  private networkProcess(protocol: string, ownCode: boolean): ManagedProcess {
    if (this.networks.get(protocol)?.closed !== false) {
      const launch = { role: 'controller', label: 'network', ownCode } as const;
      this.networks.set(protocol, new ManagedProcess(this.launcher, launch, true, this.notice));
    }
    return this.networks.get(protocol)!;
  }

  private sharedProcess(role: Role, module: string | undefined): ManagedProcess {
    this.shared = this.shared.filter(({ process }) => !process.closed);
    const found = this.shared.find(
      ({ process, ...runs }) =>
        runs.role === role &&
        runs.module === module &&
        process.size < MAX_SWITCHES_IN_PROCESS &&
        // A process loads a module once, and the file may have been edited since.
        (module === undefined || process.fresh),
    );
    if (found) return found.process;
    const launch = { role, label: 'shared', ownCode: module !== undefined };
    const process = new ManagedProcess(this.launcher, launch, true, this.notice);
    this.shared.push({ role, module, process });
    return process;
  }
}

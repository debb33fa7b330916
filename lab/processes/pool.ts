// Which switches share a process.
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

export class ProcessPool {
  /** The shared processes, each with the module that it runs, if any. */
  private shared: { role: Role; module: string | undefined; process: ManagedProcess }[] = [];

  /** `notice` hears of a process that was restarted. */
  constructor(
    private readonly launcher: Launcher,
    private readonly notice: (message: string) => void = () => {},
  ) {}

  start(role: Role, placement: Placement, request: TaskRequest): Task {
    const { spec } = request;
    const builtIn: readonly (string | undefined)[] = PROTOCOL_NAMES;
    const module = 'protocol' in spec && !builtIn.includes(spec.protocol) ? spec.protocol : undefined;
    // Someone's own code may keep state in its module, or never return, so it shares only when asked.
    if (module === undefined ? sharesProcesses(placement) : placement.mode === 'shared') {
      const crowded = placement.networkSize > FEW_SWITCHES;
      return this.sharedProcess(role, module).add({ ...request, spec: { ...spec, crowded } });
    }
    const launch = { role, label: spec.name, netns: placement.netns, ownCode: module !== undefined };
    return new ManagedProcess(this.launcher, launch, false, this.notice).add(request);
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

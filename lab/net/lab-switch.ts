// One switch of a lab: its dataplane and controller, and the latest that it has reported.
import { resolve } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { isBuiltIn } from '../../controller/runtime/load.js';
import { formatConfig } from '../../dataplane/config/format.js';
import { localTarget, SwitchClient } from '../../rpc/client.js';
import { TreeswitchError } from '../../base/error.js';
import type { Status } from '../../proto/model.js';
import type { SwitchSpec } from '../../topology/model.js';
import { protocolOf } from '../../topology/protocol.js';
import type { Role } from '../processes/orders.js';
import type { Placement, ProcessPool } from '../processes/pool.js';
import { SwitchProcesses } from '../processes/switch-processes.js';

const POLL_MS = 20;
const FIRST_STATUS_MS = 30_000;

export interface SwitchListener {
  changed(): void;
  /** A process ended, and the lab had not told it to. */
  notice(message: string, failed: boolean): void;
}

export interface SwitchSite {
  readonly runDir: string;
  readonly pool: ProcessPool;
  readonly placement: Placement;
}

export class LabSwitch {
  readonly name: string;
  status: Status | undefined;
  readonly processes: SwitchProcesses;
  private readonly client: SwitchClient;
  private protocol: string;
  private unwatch: (() => void) | undefined;

  /** The lab starts no process for a `manual` switch, and only watches for one. */
  constructor(
    private readonly spec: SwitchSpec,
    readonly manual: boolean,
    { runDir, pool, placement }: SwitchSite,
    private readonly listener: SwitchListener,
  ) {
    this.name = spec.name;
    this.protocol = protocolOf(spec);
    this.client = new SwitchClient(localTarget(spec.name, runDir));
    this.processes = new SwitchProcesses(spec.name, pool, placement, (role) => {
      this.noteGone(role);
      const death = this.processes.deaths.get(role);
      // Without a death, the user has ended it, or had a controller of their own take over.
      listener.notice(death ?? `the ${role} of ${this.name} has left`, death !== undefined);
    });
    if (manual) this.watch();
  }

  get running(): boolean {
    return this.manual || this.processes.has('dataplane');
  }

  /** Whether a controller should be attached. */
  get controlled(): boolean {
    return this.manual || (this.processes.has('controller') && !this.processes.hung);
  }

  /** The way to the dataplane. Throws if there is none to ask. */
  get dataplane(): SwitchClient {
    if (!this.status) throw this.notRunning();
    return this.client;
  }

  /** Undefined if it is not running, or is stopped while it is being asked. */
  async freshStatus(): Promise<Status | undefined> {
    if (!this.status) return undefined;
    return this.client.status({ macTable: false }).catch((error: TreeswitchError) => {
      if (error.code === 'unavailable' || !this.running) return undefined;
      throw error;
    });
  }

  async startDataplane(): Promise<void> {
    if (this.managed.has('dataplane')) return;
    await this.processes.startDataplane(formatConfig(this.spec.config));
    this.watch();
    const deadlineMs = performance.now() + FIRST_STATUS_MS;
    while (this.running && !this.status && performance.now() < deadlineMs) await pause(POLL_MS);
  }

  /** With `after`, the dataplane need only run by then. */
  async startController(after?: Promise<unknown>): Promise<void> {
    if (this.managed.has('controller')) return this.hang(false);
    if (!after && !this.status) throw this.notRunning();
    await this.processes.startController(this.protocol, after);
  }

  /** The old controller stays if the new one does not start. */
  async swap(nameOrPath: string): Promise<void> {
    const { managed } = this;
    if (!this.status) throw this.notRunning();
    const protocol = isBuiltIn(nameOrPath) ? nameOrPath : resolve(nameOrPath);
    await managed.swap(protocol);
    this.protocol = protocol;
  }

  hang(hung: boolean): void {
    if (this.managed.has('controller')) return this.processes.hang(hung);
    throw new TreeswitchError(
      `${this.name} has no controller. Start one with \`start ${this.name}\``,
      'failed-precondition',
    );
  }

  async stop(role: Role): Promise<void> {
    const stopped = this.managed.stop(role);
    this.noteGone(role);
    await stopped;
  }

  close(): void {
    this.unwatch?.();
    this.client.close();
  }

  /** What its processes have yet to do, before `status` shows what was asked of them. */
  awaited(status: Status | undefined): string | undefined {
    const { name } = this;
    if (!this.running) return undefined;
    if (!status) return this.manual ? `${name} has not been started by hand` : `${name} does not answer`;
    const { controllerAttached, root, ports } = status;
    if (this.controlled) return controllerAttached ? undefined : `${name} has no controller attached`;
    // The user may have attached a controller of their own.
    if (controllerAttached && !this.processes.hung) return undefined;
    const leased =
      controllerAttached || root || ports.some(({ edge, state }) => !edge && state === 'forwarding');
    return leased ? `the lease of ${name}'s controller has not run out` : undefined;
  }

  private get managed(): SwitchProcesses {
    if (!this.manual) return this.processes;
    throw new TreeswitchError(
      `${this.name} is run by hand (--manual). Start and stop it yourself`,
      'failed-precondition',
    );
  }

  private notRunning(): TreeswitchError {
    const cure = this.manual ? 'Start it by hand' : `Start it with \`switch ${this.name} start\``;
    return new TreeswitchError(`${this.name} is not running. ${cure}`, 'failed-precondition');
  }

  private noteGone(role: Role): void {
    if (role === 'dataplane') {
      this.unwatch?.();
      this.unwatch = this.status = undefined;
    }
    this.listener.changed();
  }

  private watch(): void {
    this.unwatch ??= this.client.watch((status) => {
      this.status = status;
      this.listener.changed();
    });
  }
}

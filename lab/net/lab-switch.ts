// One switch of a lab: its two processes, and the latest that it has reported.
import { availableParallelism } from 'node:os';
import { resolve } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { isBuiltIn } from '../../controller/runtime/load.js';
import { formatConfig } from '../../dataplane/config/format.js';
import { localTarget, SwitchClient } from '../../rpc/client.js';
import { TreeswitchError } from '../../base/error.js';
import type { Status } from '../../proto/model.js';
import type { SwitchSpec } from '../../topology/model.js';
import { protocolOf } from '../../topology/protocol.js';
import type { LabProcess, Sandbox } from './sandbox.js';
import { Semaphore } from '../../base/semaphore.js';

const START_TIMEOUT_MS = 60_000;
const POLL_MS = 10;
const LOG_LINES = 500;

/**
 * Starting Node takes a core for a moment. Starting dozens at once would starve the controllers that
 * already run, until their leases ran out. The spare slots cover the wait for a first answer.
 */
const starts = new Semaphore(availableParallelism() + 2);

type ProcessKind = 'dataplane' | 'controller';

export interface SwitchListener {
  changed(): void;
  /** A process ended, and the lab had not told it to. */
  notice(message: string, failed: boolean): void;
}

export class LabSwitch {
  readonly name: string;
  status: Status | undefined;
  /** What has died, until that is started or stopped again. */
  readonly deaths = new Map<ProcessKind, string>();
  /** Its controller is frozen by SIGSTOP. */
  hung = false;
  /** The last lines that its processes printed. */
  readonly log: string[] = [];
  private readonly client: SwitchClient;
  private readonly processes = new Map<ProcessKind, LabProcess>();
  private protocol: string;
  private unwatch: (() => void) | undefined;

  /** The lab starts no process for a `manual` switch, and only watches for one. */
  constructor(
    private readonly spec: SwitchSpec,
    readonly manual: boolean,
    private readonly sandbox: Sandbox,
    private readonly listener: SwitchListener,
  ) {
    this.name = spec.name;
    this.protocol = protocolOf(spec);
    this.client = new SwitchClient(localTarget(spec.name, sandbox.runDir));
    if (manual) this.watch();
  }

  get running(): boolean {
    return this.manual || this.processes.has('dataplane');
  }

  /** Whether a controller should be attached. */
  get controlled(): boolean {
    return this.manual || (this.processes.has('controller') && !this.hung);
  }

  /** The way to the dataplane. Throws if there is none to ask. */
  get dataplane(): SwitchClient {
    if (this.status) return this.client;
    const cure = this.manual ? 'Start it by hand' : `Start it with \`switch ${this.name} start\``;
    throw new TreeswitchError(`${this.name} is not running. ${cure}`, 'failed-precondition');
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
    if (this.processOf('dataplane')) return;
    const file = `${this.name}.cfg`;
    await this.sandbox.call('writeFile', file, formatConfig(this.spec.config));
    await this.launch('dataplane', [`${this.sandbox.innerDir}/${file}`], () => {
      this.watch();
      return this.status !== undefined;
    });
  }

  async startController(): Promise<void> {
    if (this.processOf('controller')) return this.hang(false);
    const { dataplane } = this;
    this.status = await dataplane.status({ macTable: false });
    await this.launch(
      'controller',
      [this.name, `--protocol=${this.protocol}`],
      () => this.status?.controllerAttached,
    );
  }

  /** The old controller stays if the new one does not start. */
  async swap(nameOrPath: string): Promise<void> {
    if (this.hung) await this.stop('controller');
    const old = this.processOf('controller');
    const before = await this.dataplane.status({ macTable: false });
    const protocol = isBuiltIn(nameOrPath) ? nameOrPath : resolve(nameOrPath);
    // Where the protocol stays the same, the only sign of a takeover is that the old controller leaves.
    let replaced = !before.controllerAttached || (!old && protocol === before.protocol);
    void old?.ended.then(() => (replaced = true));
    this.processes.delete('controller');
    try {
      await this.launch(
        'controller',
        [this.name, `--protocol=${protocol}`, '--takeover'],
        () => this.status?.controllerAttached && (replaced || this.status.protocol !== before.protocol),
      );
    } catch (error) {
      if (old && !replaced) this.processes.set('controller', old);
      throw error;
    }
    this.protocol = protocol;
    await old?.stop();
  }

  async hang(hung: boolean): Promise<void> {
    const controller = this.processOf('controller');
    if (!controller) {
      throw new TreeswitchError(
        `${this.name} has no controller. Start one with \`start ${this.name}\``,
        'failed-precondition',
      );
    }
    await controller.signal(hung ? 'SIGSTOP' : 'SIGCONT');
    this.hung = hung;
  }

  async stop(kind: ProcessKind): Promise<void> {
    const process = this.processOf(kind);
    this.forget(kind);
    await process?.stop();
  }

  close(): void {
    this.processes.clear();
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
    if (controllerAttached && !this.hung) return undefined;
    const leased =
      controllerAttached || root || ports.some(({ edge, state }) => !edge && state === 'forwarding');
    return leased ? `the lease of ${name}'s controller has not run out` : undefined;
  }

  private processOf(kind: ProcessKind): LabProcess | undefined {
    if (!this.manual) return this.processes.get(kind);
    throw new TreeswitchError(
      `${this.name} is run by hand (--manual). Start and stop it yourself`,
      'failed-precondition',
    );
  }

  private forget(kind: ProcessKind): void {
    this.processes.delete(kind);
    this.deaths.delete(kind);
    if (kind === 'controller') this.hung = false;
    else {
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

  private launch(kind: ProcessKind, args: string[], ready: () => boolean | undefined): Promise<void> {
    return starts.run(async () => {
      const process = this.sandbox.start(this.name, [kind, ...args], (line) => {
        if (this.log.push(line) > LOG_LINES) this.log.shift();
      });
      let failure: string | undefined;
      void process.ended.then(({ cause, orderly }) => {
        failure = cause;
        if (this.processes.get(kind) !== process) return;
        this.forget(kind);
        // The user has ended it, or had a controller of their own take over.
        if (orderly) return this.listener.notice(`the ${kind} of ${this.name} has left`, false);
        const message = `the ${kind} of ${this.name} has died: ${cause}`;
        this.deaths.set(kind, message);
        this.listener.notice(message, true);
      });
      const deadlineMs = performance.now() + START_TIMEOUT_MS;
      while (failure === undefined && !ready()) {
        await pause(POLL_MS);
        if (performance.now() > deadlineMs) failure ??= `it gave no sign for ${START_TIMEOUT_MS / 1000} s`;
      }
      if (failure !== undefined) {
        await process.stop();
        throw new TreeswitchError(
          `the ${kind} of ${this.name} did not start: ${failure}`,
          'failed-precondition',
        );
      }
      this.processes.set(kind, process);
      this.deaths.delete(kind);
    });
  }
}

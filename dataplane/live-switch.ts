// A switch core on real sockets and the real clock.
import { TreeswitchError } from '../base/error.js';
import type { Log } from '../base/log.js';
import type { Batch, Change, ControllerLink, Hello, MacEntry, Status, TraceResult } from '../proto/model.js';
import type { RuleStatus } from '../proto/rules.js';
import type { AttachHandler } from '../rpc/serve-attach.js';
import { ChangeLog } from './change-log.js';
import type { SwitchConfig } from './config/config.js';
import { parsePortLine } from './config/parse.js';
import { ruleStatusesOf } from './core/rules/report.js';
import { macEntriesOf, statusOf } from './core/status.js';
import { SwitchCore } from './core/switch-core.js';
import { traceFrame } from './core/trace.js';
import type { InterfaceChanges } from './io/interface-changes.js';
import { Interfaces, requireInterface } from './io/interfaces.js';
import type { Namespace } from './io/namespace.js';
import { Pump, type PumpedSwitch } from './io/pump.js';
import { FastPath } from './kernel/fast-path.js';

/** Readers and the log hear of a change this much later, so that they never slow a failover down. */
const ANNOUNCE_MS = 10;
const MAX_TIMER_MS = 2 ** 31 - 1;
/** For a frame's copies on all ports, which are made while forwarding waits. */
const MAX_TRACE_BYTES = 8 * 2 ** 20;

export interface LiveSwitchOptions {
  readonly name: string;
  readonly config: SwitchConfig;
  readonly log: Log;
  readonly namespace: Namespace;
  readonly changes: InterfaceChanges;
  readonly ringBudgetBytes?: number;
  /** Something has thrown, and the switch must be stopped. */
  readonly fail: (error: unknown) => void;
}

export class LiveSwitch implements AttachHandler {
  private readonly log: Log;
  private readonly core: SwitchCore;
  private readonly interfaces: Interfaces;
  private readonly pumped: PumpedSwitch;
  private whyNoFastPath = '';
  private readonly watchers = new Set<() => void>();
  private timer: NodeJS.Timeout | undefined;
  private timerMs = Infinity;
  private announcement: NodeJS.Timeout | undefined;
  private stopped = false;

  constructor(private readonly options: LiveSwitchOptions) {
    const { name, config, log, namespace, fail } = options;
    this.log = log;
    this.core = new SwitchCore(
      name,
      { ...config, mac: config.mac ?? namespace.run(() => requireInterface(config.ports[0]!.name)).address },
      {
        transmit(port, frame, isData) {
          // A reflex fires within a batch of frames, and its BPDU must not overtake those before it.
          pumped.egress.flush();
          if (isData) pumped.sockets[port.number]?.sendPacket(frame);
          else pumped.sockets[port.number]?.sendControl(frame);
        },
        changed: () => (this.announcement ??= this.later(() => this.announce(), ANNOUNCE_MS)),
      },
      performance.now(),
    );
    const pump = Pump.shared;
    const pumped = (this.pumped = pump.addSwitch(this.core, fail));
    this.interfaces = new Interfaces(this.core, {
      ...options,
      joined(sockets) {
        pumped.fastPath?.follow(sockets);
        pump.addPort(pumped, sockets);
      },
      changed: (sockets) => pumped.fastPath?.follow(sockets),
      released(sockets) {
        pumped.fastPath?.release(sockets);
        pump.removePort(pumped, sockets);
      },
      guard: (action) => this.guard(action),
    });
    const changeLog = new ChangeLog(log);
    this.watch(() => changeLog.note(statusOf(this.core, false)));
  }

  /** Opens every port, side by side. Whether or not that works, `stop` undoes it. */
  async start(): Promise<void> {
    const fastPath = await FastPath.open(this.core, this.options.config.fastPath, this.options);
    if (typeof fastPath === 'string') this.whyNoFastPath = fastPath;
    else this.core.cache = this.pumped.fastPath = fastPath;
    if (this.stopped) return;
    const { ports } = this.now();
    this.keepDeadline();
    const found = this.interfaces.require(ports.map(({ config }) => config.name));
    await Promise.all(ports.map(async (port, index) => this.interfaces.open(port, found[index]!)));
  }

  stop(): void {
    this.stopped = true;
    clearTimeout(this.timer);
    clearTimeout(this.announcement);
    this.interfaces.stop();
  }

  attach(link: ControllerLink, hello: Hello): void {
    this.guard(() => this.now().control.attach(link, hello));
    this.keepDeadline();
  }

  apply(link: ControllerLink, batch: Batch): void {
    this.guard(() => this.now().control.apply(link, batch));
    this.keepDeadline();
  }

  detach(link: ControllerLink, fault?: TreeswitchError): void {
    if (fault) this.log.warn(fault.message);
    this.now().control.detach(link);
  }

  status(withMacTable: boolean): Status {
    this.interfaces.collectOverflows();
    this.now().cache?.collect();
    const fastPath = this.pumped.fastPath?.status ?? {
      active: false,
      entries: 0,
      reason: this.whyNoFastPath,
    };
    return { ...statusOf(this.core, withMacTable), fastPath };
  }

  macEntries(): Iterable<MacEntry | undefined> {
    return macEntriesOf(this.now());
  }

  rules(limit: number): Iterable<RuleStatus> {
    return ruleStatusesOf(this.now(), limit);
  }

  trace(port: string, frame: Uint8Array): TraceResult {
    const maxBytes = Math.floor(MAX_TRACE_BYTES / this.core.ports.length);
    if (frame.length > maxBytes)
      throw new TreeswitchError(`this switch traces frames of up to ${maxBytes} bytes`);
    return traceFrame(this.now(), port, frame);
  }

  async configure(change: Change): Promise<void> {
    if (this.stopped) throw new TreeswitchError(`${this.options.name} has stopped`, 'unavailable');
    const core = this.now();
    if (change.type === 'add-port') return this.addPort(change.line);
    const port =
      change.type === 'port' || change.type === 'remove-port' ? core.portNamed(change.name) : undefined;
    core.configure(change);
    this.keepDeadline();
    if (change.type === 'remove-port') await this.interfaces.release(port!);
    if (change.type === 'port' && change.enabled !== undefined) await this.interfaces.applyAdminState(port!);
  }

  /** Calls `watcher` soon after every change. Returns the way to stop. */
  watch(watcher: () => void): () => void {
    this.watchers.add(watcher);
    return () => this.watchers.delete(watcher);
  }

  private async addPort(line: string): Promise<void> {
    const { name } = parsePortLine(line);
    const [found] = this.interfaces.require([name]);
    this.core.configure({ type: 'add-port', line });
    const port = this.core.portNamed(name);
    try {
      await this.interfaces.open(port, found!);
    } catch (error) {
      this.now().removePort(port);
      throw error;
    }
  }

  private guard(action: () => void): void {
    try {
      if (!this.stopped) action();
    } catch (error) {
      this.options.fail(error);
    }
  }

  private later(action: () => void, delayMs: number): NodeJS.Timeout {
    return setTimeout(() => this.guard(action), delayMs);
  }

  private now(): SwitchCore {
    this.core.advance(performance.now());
    return this.core;
  }

  // Waking early is harmless, so the timer is set again only when it fires or the deadline comes nearer.
  private keepDeadline(): void {
    const { deadlineMs, nowMs } = this.core;
    if (deadlineMs >= this.timerMs) return;
    clearTimeout(this.timer);
    this.timerMs = deadlineMs;
    this.timer = this.later(() => this.wake(), Math.min(Math.ceil(deadlineMs - nowMs), MAX_TIMER_MS));
  }

  private wake(): void {
    this.timerMs = Infinity;
    this.now();
    this.keepDeadline();
  }

  private announce(): void {
    this.announcement = undefined;
    this.keepDeadline();
    for (const watcher of this.watchers) watcher();
  }
}

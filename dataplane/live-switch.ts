// A switch core on real sockets and the real clock.
import { TreeswitchError } from '../base/error.js';
import type { Log } from '../base/log.js';
import type { Batch, Change, ControllerLink, Hello, MacEntry, Status, TraceResult } from '../proto/model.js';
import type { AttachHandler } from '../rpc/serve-attach.js';
import { ChangeLog } from './change-log.js';
import type { SwitchConfig } from './config/config.js';
import { parsePortLine } from './config/parse.js';
import { macEntriesOf, statusOf } from './core/status.js';
import { SwitchCore } from './core/switch-core.js';
import { traceFrame } from './core/trace.js';
import { loadAddon } from './io/addon.js';
import { countRefusal } from './io/frame-buffers.js';
import type { InterfaceChanges } from './io/interface-changes.js';
import { Interfaces, requireInterface } from './io/interfaces.js';
import { Pump } from './io/pump.js';

/** Readers and the log hear of a change this much later, so that they never slow a failover down. */
const ANNOUNCE_MS = 10;
/** For a frame's copies on all ports, which are made while forwarding waits. */
const MAX_TRACE_BYTES = 8 * 2 ** 20;

export class LiveSwitch implements AttachHandler {
  private readonly core: SwitchCore;
  private readonly interfaces: Interfaces;
  private readonly watchers = new Set<() => void>();
  private leaseTimer: NodeJS.Timeout | undefined;
  private announcement: NodeJS.Timeout | undefined;

  constructor(
    name: string,
    config: SwitchConfig,
    changes: InterfaceChanges,
    private readonly log: Log,
  ) {
    const addon = loadAddon();
    const addresses = config.ports.map((port) => requireInterface(port.name).address);
    this.core = new SwitchCore(
      name,
      { ...config, mac: config.mac ?? addresses[0]! },
      {
        transmit(port, frame) {
          // A reflex fires within a batch of frames, and its BPDU must not overtake those before it.
          pump.flush();
          const errno = addon.sendControl(port.number, frame);
          if (errno !== 0) countRefusal(port, frame.length, errno);
        },
        changed: () => (this.announcement ??= setTimeout(() => this.announce(), ANNOUNCE_MS)),
      },
    );
    this.interfaces = new Interfaces(addon, this.core, changes, log);
    const pump = new Pump(addon, this.core);
    pump.start();
    const changeLog = new ChangeLog(log);
    this.watch(() => changeLog.note(statusOf(this.core, false)));
  }

  /** Opens every port. Whether or not that works, `stop` undoes it. */
  start(): void {
    for (const port of this.now().ports) this.interfaces.open(port);
  }

  stop(): void {
    this.interfaces.restore();
  }

  attach(link: ControllerLink, hello: Hello): void {
    this.now().control.attach(link, hello);
    this.keepLease();
  }

  apply(link: ControllerLink, batch: Batch): void {
    this.now().control.apply(link, batch);
  }

  detach(link: ControllerLink, fault?: TreeswitchError): void {
    if (fault) this.log.warn(fault.message);
    this.now().control.detach(link);
  }

  status(withMacTable: boolean): Status {
    this.interfaces.collectOverflows();
    return statusOf(this.now(), withMacTable);
  }

  macEntries(): Iterable<MacEntry | undefined> {
    return macEntriesOf(this.now());
  }

  trace(port: string, frame: Uint8Array): TraceResult {
    const maxBytes = Math.floor(MAX_TRACE_BYTES / this.core.ports.length);
    if (frame.length > maxBytes)
      throw new TreeswitchError(`this switch traces frames of up to ${maxBytes} bytes`);
    return traceFrame(this.now(), port, frame);
  }

  configure(change: Change): void {
    const core = this.now();
    if (change.type === 'add-port') return this.addPort(change.line);
    const port = change.type === 'priority' ? undefined : core.portNamed(change.name);
    core.configure(change);
    if (change.type === 'remove-port') this.interfaces.close(port!);
    if (change.type === 'port' && change.enabled !== undefined) this.interfaces.applyAdminState(port!);
  }

  /** Calls `watcher` soon after every change. Returns the way to stop. */
  watch(watcher: () => void): () => void {
    this.watchers.add(watcher);
    return () => this.watchers.delete(watcher);
  }

  private addPort(line: string): void {
    const { name } = requireInterface(parsePortLine(line).name);
    this.core.configure({ type: 'add-port', line });
    try {
      this.interfaces.open(this.core.portNamed(name));
    } catch (error) {
      this.core.configure({ type: 'remove-port', name });
      throw error;
    }
  }

  private now(): SwitchCore {
    this.core.advance(performance.now());
    return this.core;
  }

  // Batches only move the deadline later, so the timer is set again when it fires, not at each batch.
  private keepLease(): void {
    clearTimeout(this.leaseTimer);
    const { deadlineMs, nowMs } = this.now();
    if (deadlineMs < Infinity)
      this.leaseTimer = setTimeout(() => this.keepLease(), Math.ceil(deadlineMs - nowMs));
  }

  private announce(): void {
    this.announcement = undefined;
    for (const watcher of this.watchers) watcher();
  }
}

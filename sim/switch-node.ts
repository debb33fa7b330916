// A simulated switch: the real dataplane core between its links and its controller.
import type { Protocol } from '../controller/controller.js';
import { statusOf } from '../dataplane/core/status.js';
import { SwitchCore, type SwitchHost } from '../dataplane/core/switch-core.js';
import type { SwitchPort } from '../dataplane/core/switch-port.js';
import type { Verdict } from '../dataplane/core/forwarding.js';
import type { Change, PortRole, PortState, Root, Status } from '../proto/model.js';
import { MAX_RULES } from '../proto/rules.js';
import type { SwitchSpec } from '../topology/model.js';
import { Alarm } from './clock.js';
import { ControllerProcess, type Dataplane } from './controller-process.js';
import type { HeldFrames } from './held-frames.js';
import type { SimContext, NetInterface, Medium, HostFrame } from './medium.js';

/** A controller attaches up to this long after it is started. The seed decides. */
const MAX_START_DELAY_MS = 50;
const CHANNEL_DELAY_MS = 0.125;

/** What a switch tells the simulation. */
export interface SwitchObserver {
  /** Anything in its status may have changed. */
  changed(node: SwitchNode): void;
  sentControl(iface: SwitchInterface, frame: Uint8Array): void;
  /** Whether the switch is to take in this copy of a host's frame. */
  admits(hostFrame: HostFrame): boolean;
  switched(iface: SwitchInterface, frame: Uint8Array, verdict: Verdict): void;
  controllerFailed(node: SwitchNode, message: string): void;
}

export class SwitchInterface implements NetInterface {
  readonly takesControl = true;
  readonly node: string;
  muted = false;
  /** As the monitor last saw them. */
  state: PortState = 'disabled';
  role: PortRole = 'disabled';

  constructor(
    readonly owner: SwitchNode,
    readonly number: number,
    readonly port: string,
    readonly medium: Medium,
  ) {
    this.node = owner.spec.name;
  }

  get powered(): boolean {
    return this.owner.core?.port(this.number)!.enabled ?? false;
  }

  setCarrier(carrier: boolean): void {
    const core = this.owner.currentCore();
    const link = { carrier, address: this.owner.spec.config.mac, fullDuplex: !this.medium.spec.shared };
    core?.setLink(core.port(this.number)!, link);
  }

  receive(frame: Uint8Array, hostFrame: HostFrame | undefined): void {
    this.owner.receive(this, frame, hostFrame);
  }
}

export class SwitchNode implements SwitchHost, Dataplane {
  /** Undefined while the switch is stopped. */
  core: SwitchCore | undefined;
  /** By port number, less one. */
  readonly interfaces: SwitchInterface[] = [];
  /** As the monitor last saw it. */
  root: Root | undefined;
  /** The last is the newest. An older one lives until that takes over. */
  private processes: ControllerProcess[] = [];
  /** The host's frame that is being switched. */
  private hostFrame: HostFrame | undefined;
  private readonly leaseAlarm: Alarm;

  constructor(
    readonly spec: SwitchSpec,
    public protocol: Protocol,
    private readonly context: SimContext,
    private readonly observer: SwitchObserver,
    private readonly held: HeldFrames,
  ) {
    this.leaseAlarm = new Alarm(context.clock, () => this.watchLease());
  }

  /** Powers the switch on, with its file's settings and a controller, or off. */
  setRunning(running: boolean): void {
    if (running === (this.core !== undefined)) return;
    this.core = running
      ? new SwitchCore(this.spec.name, this.spec.config, this, this.context.clock.nowMs)
      : undefined;
    for (const iface of this.interfaces) {
      iface.medium.updateCarrier();
      iface.setCarrier(iface.medium.hasCarrier);
    }
    this.setControllerRunning(running);
    this.watchLease();
    this.changed();
  }

  setControllerRunning(running: boolean): void {
    if (!running) for (const process of this.processes.splice(0)) process.kill();
    else if (!this.processes.at(-1)?.alive) this.startController();
  }

  setHung(hung: boolean): void {
    for (const process of this.processes) process.setHung(hung);
  }

  swap(protocol: Protocol): void {
    this.protocol = protocol;
    this.startController();
  }

  /** A stopped switch has nothing to change. */
  configure(change: Change): void {
    this.currentCore()?.configure(change);
    this.watchLease();
    for (const { medium } of this.interfaces) medium.updateCarrier();
  }

  status(withTables: boolean): Status | undefined {
    if (!this.core) return undefined;
    // Not `advance`, which may age entries: looking must not change the run.
    this.core.nowMs = this.context.clock.nowMs;
    const status = statusOf(this.core, withTables, withTables ? MAX_RULES : 0);
    // Until a controller has attached, the dataplane knows only its file's protocol, which may not be the one that runs.
    return this.core.control.protocol ? status : { ...status, protocol: this.protocol.name };
  }

  receive(iface: SwitchInterface, frame: Uint8Array, hostFrame: HostFrame | undefined): void {
    const core = this.currentCore();
    if (!core || (hostFrame && !this.observer.admits(hostFrame))) return;
    this.hostFrame = hostFrame;
    const verdict = core.forward(core.port(iface.number)!, frame);
    this.hostFrame = undefined;
    if (!hostFrame) return;
    if (verdict.action === 'packet-in') this.held.hold(frame, hostFrame);
    this.observer.switched(iface, frame, verdict);
  }

  currentCore(): SwitchCore | undefined {
    this.core?.advance(this.context.clock.nowMs);
    return this.core;
  }

  watchLease(): void {
    this.leaseAlarm.setBy(this.currentCore()?.deadlineMs ?? Infinity);
  }

  channelDelayMs(): number {
    const { jitterMs, random } = this.context;
    return jitterMs === 0 ? CHANNEL_DELAY_MS : CHANNEL_DELAY_MS + jitterMs * random.fraction();
  }

  controllerFailed(message: string): void {
    this.observer.controllerFailed(this, message);
  }

  transmit(port: SwitchPort, frame: Uint8Array, isData: boolean): void {
    const iface = this.interfaces[port.number - 1]!;
    if (!isData) this.observer.sentControl(iface, frame);
    const hostFrame = isData ? (this.hostFrame ?? this.held.originOf(frame, this.spec.name)) : undefined;
    iface.medium.carry(iface, frame, hostFrame);
  }

  changed(): void {
    this.observer.changed(this);
  }

  private startController(): void {
    if (!this.core) return;
    const { clock, random } = this.context;
    const startsMs = clock.nowMs + random.between(0, MAX_START_DELAY_MS);
    this.processes = this.processes.filter(({ alive }) => alive);
    for (const process of this.processes) process.retire();
    this.processes.push(new ControllerProcess(clock, this, this.protocol, startsMs));
  }
}

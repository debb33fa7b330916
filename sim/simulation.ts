// A network in virtual time, as tests and commands drive it: do something, let time pass, look, check.
import { TreeswitchError } from '../base/error.js';
import type { PortStatus, Status } from '../proto/model.js';
import { ActionReader } from '../topology/actions.js';
import { TopologyIndex } from '../topology/topology-index.js';
import { checkLimit } from '../topology/limits.js';
import type { Action, Topology } from '../topology/model.js';
import { unsettled } from '../topology/settled.js';
import type { NetworkView } from '../topology/network-view.js';
import { findBlackHoles } from './black-holes.js';
import type { Carried } from './medium.js';
import type { Violation } from './monitor.js';
import type { Network } from './network.js';
import type { SimEvent } from './timeline.js';

/** Longer than any timer of the protocols, of which the longest is a max age of 40 s. */
export const QUIET_MS = 45_000;
/** How long a network may go on changing after the last action, with a second more for each switch. */
const PATIENCE_MS = 300_000;
const MAX_FAULTS_NAMED = 3;

export class Simulation {
  readonly topology: Topology;
  private readonly reader: ActionReader;
  private readonly watchers = new Set<(switches: readonly string[]) => void>();

  /** Use `simulate`. */
  constructor(private readonly network: Network) {
    this.topology = network.topology;
    this.reader = new ActionReader(new TopologyIndex(this.topology));
    const perform = (action: Action): void => network.perform(action);
    for (const { atMs, action } of this.topology.events) network.clock.at(atMs, perform, action);
  }

  get nowMs(): number {
    return this.network.clock.nowMs;
  }

  /** When a port's state or role, or a switch's root, last changed. */
  get lastChangeMs(): number {
    return this.network.monitor.lastChangeMs;
  }

  /** How many frames the controllers have sent. */
  get controlFrames(): number {
    return this.network.monitor.controlFrames;
  }

  /** What has gone wrong so far, up to 20 of each kind. */
  get violations(): readonly Readonly<Violation>[] {
    return this.network.monitor.violations;
  }

  /** Does each action now. An action is an object, or words such as `link s1 s2 down`. */
  do(...actions: readonly (string | Action)[]): this {
    const parsed = actions.flatMap((action) =>
      typeof action === 'string' ? this.reader.read(action) : action,
    );
    for (const action of parsed) this.network.perform(action);
    this.announce();
    return this;
  }

  /** Lets virtual time pass. */
  run(durationMs: number): this {
    if (!(durationMs >= 0)) throw new TreeswitchError('run() takes a number of milliseconds, 0 or more');
    const { clock } = this.network;
    const endMs = clock.nowMs + durationMs;
    checkLimit('seconds of virtual time', durationMs / 1000);
    while (clock.nextMs <= endMs) this.step();
    clock.nowMs = endMs;
    return this;
  }

  /**
   * Runs past the topology's last event and until nothing has changed for 45 s, then holds the tree
   * against the one computed centrally. Returns the time from the last action to the last change, or
   * undefined if the changes never end.
   */
  settle(): number | undefined {
    const { network } = this;
    const { monitor } = network;
    const lastEventMs = this.topology.events.at(-1)?.atMs ?? 0;
    this.run(Math.max(lastEventMs - this.nowMs, 0));
    const patienceMs = PATIENCE_MS + 1000 * network.switches.size;
    const giveUpMs = this.nowMs + patienceMs;
    for (;;) {
      const restsMs = Math.max(monitor.lastChangeMs, network.lastFaultMs, lastEventMs) + QUIET_MS;
      if (this.nowMs >= restsMs) break;
      if (monitor.lastChangeMs > giveUpMs) {
        monitor.report('unsettled', `${monitor.lastChanged} was still changing after ${patienceMs / 1000} s`);
        return undefined;
      }
      this.run(Math.ceil(restsMs - this.nowMs));
    }
    this.reportFaults('wrong-tree', this.treeFaults() ?? []);
    this.reportFaults('black-hole', findBlackHoles([...network.switches.values()], this.topology.hosts));
    return Math.max(monitor.lastChangeMs - network.lastFaultMs, 0);
  }

  /** Settles, and throws if anything has gone wrong since the start. */
  check(): this {
    this.settle();
    if (this.violations.length === 0) return this;
    throw new TreeswitchError(this.violations.map(describeViolation).join('\n'), 'failed-precondition');
  }

  /** How the network differs from the central tree right now. There is no such tree while a link fails one way. */
  treeFaults(): string[] | undefined {
    const { muted, switches } = this.network;
    const treeless = new Set(
      [...switches].filter(([, { protocol }]) => protocol.network).map(([name]) => name),
    );
    return muted.size > 0 ? undefined : unsettled({ ...this.network.view(false), treeless });
  }

  /**
   * Sends one frame to a host, an address or `broadcast`, and runs until its last copy is gone.
   * Returns the hosts that took it, each as often as it did.
   */
  send(from: string, to: string): string[] {
    const hostFrame = this.network.send(this.reader.sendAction(from, to));
    while (hostFrame.inFlight > 0) this.step();
    return hostFrame.receivers.sort();
  }

  /** Hands a switch any frame, as if it had arrived on that port. */
  inject(switchName: string, port: string, frame: Uint8Array): this {
    const name = this.reader.portOf(switchName, port);
    const iface = this.network.switchNamed(switchName).interfaces.find(({ port }) => port === name)!;
    iface.receive(frame, {
      sender: `${switchName}:${name}`,
      sentMs: this.nowMs,
      hops: 0,
      inFlight: 0,
      receivers: [],
    });
    this.announce();
    return this;
  }

  /** All that `treeswitch show` would know of a running switch. */
  status(switchName: string): Status {
    const status = this.network.switchNamed(this.reader.switchNamed(switchName)).status(true);
    if (status) return status;
    throw new TreeswitchError(`${switchName} is stopped, so it has no status`, 'unavailable');
  }

  /** `port` is its name, its link's name, or the node at the other end of its cable. */
  port(switchName: string, port: string): PortStatus {
    const name = this.reader.portOf(switchName, port);
    return this.status(switchName).ports.find((status) => status.name === name)!;
  }

  view(): NetworkView {
    return this.network.view(true);
  }

  /**
   * Calls `listener` at the end of each instant in which a switch's tree, links, controller or settings
   * changed, or it switched a host's frame. Returns the way to stop.
   */
  watch(listener: (switches: readonly string[]) => void): () => void {
    this.watchers.add(listener);
    return () => this.watchers.delete(listener);
  }

  /** Calls `listener` for every line of the timeline. Returns the way to stop. */
  onEvent(listener: (event: SimEvent) => void): () => void {
    const { listeners } = this.network.timeline;
    listeners.add(listener);
    return () => listeners.delete(listener);
  }

  /** Calls `listener` for every frame that sets out on a link. Returns the way to stop. */
  onCarry(listener: (carried: Carried) => void): () => void {
    const { taps } = this.network;
    taps.add(listener);
    return () => taps.delete(listener);
  }

  private reportFaults(kind: Violation['kind'], faults: readonly string[]): void {
    const named = faults.slice(0, MAX_FAULTS_NAMED);
    if (faults.length > named.length) named.push(`and ${faults.length - named.length} more`);
    if (faults.length > 0) this.network.monitor.report(kind, named.join('; '));
  }

  private step(): void {
    this.network.clock.step();
    this.announce();
  }

  private announce(): void {
    const { touched } = this.network.monitor;
    if (touched.size === 0) return;
    const names = Array.from(touched, ({ spec }) => spec.name);
    touched.clear();
    for (const watcher of this.watchers) watcher(names);
  }
}

export function describeViolation({ kind, timeMs, endMs, message }: Violation): string {
  const when =
    endMs === undefined ? `at ${formatTime(timeMs)}` : `from ${formatTime(timeMs)} to ${formatTime(endMs)}`;
  return `${kind} ${when}: ${message}`;
}

export function formatTime(timeMs: number): string {
  return `${Number((timeMs / 1000).toFixed(3))} s`;
}

// A topology as a real network: a namespace for each node, veth links, and the switches' processes.
import { EventEmitter } from 'node:events';
import { setTimeout as pause } from 'node:timers/promises';
import { TreeswitchError } from '../../base/error.js';
import type { Status } from '../../proto/model.js';
import { newFrame, TYPE_PROBE } from '../../wire/ethernet.js';
import type { LabOperations, PathTrace, PingResult } from '../../view/lab-operations.js';
import { SHOWN_RULES } from '../../view/lab-operations.js';
import type { Packet } from '../../wire/packet.js';
import { type Action, type Endpoint, HOST_PORT, type HostSpec } from '../../topology/model.js';
import type { NetworkView } from '../../topology/network-view.js';
import { QuietTimes, unsettled, type WholeNetwork } from '../../topology/settled.js';
import { type ProcessMode, ProcessPool } from '../processes/pool.js';
import type { Cables } from './cables.js';
import { Isolation } from './isolation.js';
import { LabSwitch } from './lab-switch.js';
import type { TopologyIndex } from '../../topology/topology-index.js';
import { tracePath, type Tracer } from './path-trace.js';
import { Pinger, type PingMatrix } from './pinger.js';
import type { Sandbox } from './sandbox.js';
import { Semaphore } from '../../base/semaphore.js';

/** Long enough for the reports of a change to have come in. */
const STEADY_MS = 150;
const POLL_MS = 25;

interface LabEvents {
  change: [NetworkView];
  /** Something that nobody has just asked for: a timed event, or a process that died. */
  notice: [message: string, failed: boolean];
}

export class Lab extends EventEmitter<LabEvents> implements LabOperations {
  readonly switches = new Map<string, LabSwitch>();
  /** When the last links first came up. Timed events count from here. */
  startedMs = performance.now();
  /** When anything last changed. */
  changedMs = this.startedMs;
  private readonly isolation: Isolation;
  private readonly pinger: Pinger;
  private readonly quiet = new QuietTimes();
  /** Changes to one switch, from the shell, the web view and timed events, happen one after another. */
  private readonly locks = new Map<string, Semaphore>();

  private announcing: NodeJS.Immediate | undefined;

  /** Use `startLab`. */
  constructor(
    readonly network: TopologyIndex,
    readonly sandbox: Sandbox,
    private readonly cables: Cables,
    manual: readonly string[],
    mode: ProcessMode,
  ) {
    super();
    this.isolation = new Isolation(network);
    this.pinger = new Pinger(sandbox, this.isolation);
    const listener = {
      changed: () => this.changed(),
      notice: (message: string, failed: boolean) => void this.emit('notice', message, failed),
    };
    const pool = new ProcessPool(sandbox.launch, (message) => listener.notice(message, false));
    for (const spec of network.topology.switches) {
      const placement = { mode, networkSize: network.switches.size, netns: sandbox.namespaceOf(spec.name) };
      const site = { runDir: sandbox.runDir, pool, placement };
      this.switches.set(spec.name, new LabSwitch(spec, manual.includes(spec.name), site, listener));
      this.locks.set(spec.name, new Semaphore(1));
    }
  }

  view(): NetworkView {
    const statuses = new Map<string, Status>();
    for (const { name, status } of this.switches.values()) if (status) statuses.set(name, status);
    const timeMs = performance.now() - this.startedMs;
    return { topology: this.network.topology, timeMs, statuses, cutLinks: new Set(this.cables.cut) };
  }

  /** The view with every switch asked again, so with its counters of this moment. */
  async freshView(): Promise<NetworkView> {
    const answers = await Promise.all(
      [...this.switches.values()].map(async (target) => [target.name, await target.freshStatus()] as const),
    );
    const statuses = new Map(answers.flatMap(([name, status]) => (status ? [[name, status] as const] : [])));
    return { ...this.view(), statuses };
  }

  watch(listener: (view: NetworkView) => void): () => void {
    this.on('change', listener);
    return () => this.off('change', listener);
  }

  switch(name: string): LabSwitch {
    return this.switches.get(this.network.switch(name).name)!;
  }

  async status(switchName: string): Promise<Status> {
    return this.switch(switchName).dataplane.status({ maxRules: SHOWN_RULES });
  }

  async perform(action: Action): Promise<void> {
    if (!('switch' in action)) await this.changeNetwork(action);
    else {
      const target = this.switch(action.switch);
      await this.locks.get(target.name)!.run(() => this.changeSwitch(target, action));
    }
    this.changed();
  }

  /** What `wait` is waiting for. */
  unsettled(view = this.view()): string[] {
    const processes = [...this.switches.values()].flatMap(
      (target) => target.awaited(view.statuses.get(target.name)) ?? [],
    );
    return [...processes, ...unsettled(this.withOneWay(view), this.quiet)];
  }

  async wait(timeoutMs = this.usualTimeoutMs(), signal?: AbortSignal): Promise<void> {
    const deadlineMs = performance.now() + timeoutMs;
    for (;;) {
      this.sandbox.checkAlive();
      for (const { name, processes } of this.switches.values()) {
        for (const death of processes.deaths.values())
          throw new TreeswitchError(`${death}. See \`log ${name}\``, 'aborted');
      }
      let [first, ...others] = this.unsettled();
      if (first === undefined) {
        await pause(STEADY_MS, undefined, { signal });
        [first, ...others] = this.unsettled(await this.freshView());
        if (first === undefined) return;
      }
      if (performance.now() >= deadlineMs) {
        const more = others.length > 0 ? ` (and ${others.length} more)` : '';
        throw new TreeswitchError(
          `not settled after ${timeoutMs / 1000} s: ${first}${more}`,
          'deadline-exceeded',
        );
      }
      // Judging a large network takes time that its switches need.
      await pause(Math.max(POLL_MS, this.switches.size), undefined, { signal });
    }
  }

  async ping(from: string, to: string): Promise<PingResult> {
    return this.pinger.pair(...this.pairOf(from, to));
  }

  pingAll(signal?: AbortSignal): Promise<PingMatrix> {
    return this.pinger.matrix(this.network.topology.hosts, signal);
  }

  async trace(from: string, to: string, headers: Partial<Packet> = {}): Promise<PathTrace> {
    const { network, cables } = this;
    const [source, target] = this.pairOf(from, to);
    const ask: Tracer['ask'] = ({ node, port }, frame) =>
      this.switch(node).status && this.switch(node).dataplane.trace(port, frame);
    const obstacle = (end: Endpoint): string | undefined => {
      const { name } = network.linkAt(end);
      if (cables.cut.has(name)) return `the link ${name} is cut`;
      return cables.muted.has(`${end.node}/${end.port}`)
        ? `the link ${name} fails in this direction`
        : undefined;
    };
    const path = await tracePath({ network, ask, obstacle }, source, target, headers);
    return { ...path, isolation: this.isolation.between(source, target) };
  }

  async close(): Promise<void> {
    this.removeAllListeners();
    for (const target of this.switches.values()) target.close();
    await this.sandbox.close();
  }

  private async changeNetwork(action: Exclude<Action, { switch: string }>): Promise<void> {
    const { network, cables } = this;
    switch (action.type) {
      case 'link':
        return cables.setLink(network.link(action.link).name, action.up);
      case 'one-way':
        return cables.setMuted(action.from, network.linkAt(action.from).name, action.failed);
      case 'send': {
        const frame = newFrame(action.destination, action.source, TYPE_PROBE, action.length);
        return this.sandbox.call('send', network.host(action.host).name, HOST_PORT, frame);
      }
    }
  }

  private async changeSwitch(target: LabSwitch, action: Extract<Action, { switch: string }>): Promise<void> {
    switch (action.type) {
      case 'switch':
        return action.running ? this.powerOn(target) : this.powerOff(target);
      case 'controller':
        return action.running ? target.startController() : target.stop('controller');
      case 'hang':
        return target.hang(action.hung);
      case 'swap':
        return target.swap(action.protocol);
      case 'priority':
        await target.dataplane.configure({ type: 'priority', priority: action.priority });
        return;
      case 'instance':
      case 'add-rule':
      case 'remove-rule':
        await target.dataplane.configure(action);
        return;
      case 'cost':
        await target.dataplane.configure({ type: 'port', name: action.port, cost: action.cost });
        return;
      case 'port':
        await target.dataplane.configure({ type: 'port', name: action.port, enabled: action.up });
        return this.cables.setPort({ node: target.name, port: action.port }, action.up);
    }
  }

  private async powerOn(target: LabSwitch): Promise<void> {
    // One whose dataplane has died was never powered off.
    if (!target.running) await this.cables.setPower(target.name, false);
    await target.startDataplane();
    await target.startController();
    await this.cables.setPower(target.name, true);
  }

  private async powerOff(target: LabSwitch): Promise<void> {
    await Promise.all([target.stop('controller'), target.stop('dataplane')]);
    await this.cables.setPower(target.name, false);
  }

  private withOneWay(view: NetworkView): WholeNetwork {
    return { ...view, oneWay: [...this.cables.muted.values()] };
  }

  private pairOf(from: string, to: string): [HostSpec, HostSpec] {
    const [source, target] = [this.network.host(from), this.network.host(to)];
    if (source !== target) return [source, target];
    throw new TreeswitchError(`a frame from ${from} to itself crosses no link. Name two different hosts`);
  }

  /** Twice what IEEE STP, the slowest, needs to notice a fault and get round it. */
  private usualTimeoutMs(): number {
    const timesS = this.network.topology.switches.map(
      ({ config }) => config.maxAgeS + 2 * config.forwardDelayS,
    );
    return 2000 * Math.max(1, ...timesS);
  }

  /** Reports come in bursts, and listeners hear of each burst once. */
  private changed(): void {
    this.changedMs = performance.now();
    this.announcing ??= setImmediate(() => {
      this.announcing = undefined;
      const view = this.view();
      this.quiet.noteAll(this.withOneWay(view));
      this.emit('change', view);
    });
  }
}

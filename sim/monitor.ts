// Watches the dataplanes, never the controllers: for a loop after every change, and for storms.
import type { Verdict } from '../dataplane/core/forwarding.js';
import type { InstancePort, Root } from '../proto/model.js';
import type { Endpoint } from '../topology/model.js';
import { ForwardingGraph } from './loop-path.js';
import type { Clock } from './clock.js';
import type { HostFrame } from './medium.js';
import { RuleLoops } from './rule-loops.js';
import type { SwitchInterface, SwitchNode, SwitchObserver } from './switch-node.js';
import type { Timeline } from './timeline.js';

/** A tree hands a frame to each port once. One that changes under the frame may do so a few times. */
const STORM_HOPS_PER_PORT = 8;
const MAX_KEPT_OF_A_KIND = 20;
const MAX_PORTS_NAMED = 12;

export interface Violation {
  readonly kind: 'loop' | 'storm' | 'controller' | 'unsettled' | 'wrong-tree' | 'black-hole';
  readonly timeMs: number;
  readonly message: string;
  /** For a loop, the ports that a circling frame leaves by, in order. */
  readonly ports?: readonly Endpoint[];
  /** For a loop in a network with instances, the lowest VLAN that has it. */
  readonly vlan?: number;
  /** When a loop was broken again, if it was. */
  endMs?: number;
}

export class Monitor implements SwitchObserver {
  /** The first few of each kind. */
  readonly violations: Violation[] = [];
  /** When a port's state or role, or a switch's root, last changed. */
  lastChangeMs = 0;
  lastChanged = '';
  controlFrames = 0;
  /** The switches whose status has changed since this was last emptied. */
  readonly touched = new Set<SwitchNode>();
  private readonly switches = new Set<SwitchNode>();
  private readonly graphs: readonly ForwardingGraph[];
  /** Each switch's instances, as they were last seen. */
  private readonly instances = new Map<SwitchNode, { roots: Map<number, Root>; ports: InstancePort[][] }>();
  private loop: Violation | undefined;
  private readonly ruleLoops: RuleLoops;
  /** The switches whose rules are to be followed at the end of this instant. */
  private readonly steering = new Set<SwitchNode>();
  private ruleLoop: Violation | undefined;

  constructor(
    private readonly clock: Clock,
    private readonly timeline: Timeline,
    private readonly portCount: number,
    /** One of each group that is forwarded alike. */
    vlans: readonly number[],
    hostVlans: readonly number[],
  ) {
    this.ruleLoops = new RuleLoops(this.switches, hostVlans);
    this.graphs = vlans.map((vlan) => new ForwardingGraph(vlan));
  }

  changed(node: SwitchNode): void {
    this.switches.add(node);
    this.touched.add(node);
    this.noteRoot(node);
    for (const iface of node.interfaces) this.notePort(iface);
    if (node.spec.config.region) this.noteInstances(node);
    let changed = false;
    for (const graph of this.graphs) if (graph.update(node)) changed = true;
    if (changed) this.checkLoop();
    if (!this.ruleLoops.concerns(node)) return;
    if (this.steering.size === 0) this.clock.at(this.clock.nowMs, () => this.checkRules(), undefined);
    this.steering.add(node);
  }

  /** A one-way failure has started or ended. */
  linkChanged(): void {
    this.checkLoop();
    this.ruleLoops.linkChanged();
    this.checkRules();
  }

  private checkRules(): void {
    const loop = this.ruleLoops.find(this.steering);
    this.steering.clear();
    if (loop) {
      const ports = loop.ports.map(({ node, port }) => ({ node, port }));
      const message = `frames to ${loop.dst} in VLAN ${loop.vlan} can circle by rules, through ${listPorts(ports)}`;
      this.ruleLoop ??= this.report('loop', message, { ports, vlan: loop.vlan });
    } else if (this.ruleLoop) {
      this.ruleLoop.endMs = this.clock.nowMs;
      this.ruleLoop = undefined;
    }
  }

  /** Loops that overlap in time are reported as one. */
  private checkLoop(): void {
    for (const graph of this.graphs) {
      const ports = graph.loopPath(this.switches)?.map(({ node, port }) => ({ node, port }));
      if (!ports) continue;
      const vlan = this.graphs.length > 1 ? graph.vlan : undefined;
      this.loop ??= this.report('loop', describeLoop(ports, vlan), { ports, ...(vlan && { vlan }) });
      return;
    }
    if (this.loop) this.loop.endMs = this.clock.nowMs;
    this.loop = undefined;
  }

  admits(hostFrame: HostFrame): boolean {
    const limit = STORM_HOPS_PER_PORT * this.portCount;
    if (++hostFrame.hops === limit + 1) {
      const title = `the frame that ${hostFrame.sender} sent at ${hostFrame.sentMs / 1000} s`;
      this.report(
        'storm',
        `${title} was switched ${limit} times and still circled, so the simulator removed it`,
      );
    }
    return hostFrame.hops <= limit;
  }

  sentControl(iface: SwitchInterface, frame: Uint8Array): void {
    this.controlFrames++;
    if (this.timeline.active) this.timeline.sentControl(iface, frame);
  }

  switched(iface: SwitchInterface, frame: Uint8Array, verdict: Verdict): void {
    this.touched.add(iface.owner);
    if (this.timeline.active) this.timeline.switched(iface, frame, verdict);
  }

  controllerFailed({ spec }: SwitchNode, message: string): void {
    this.report('controller', `${spec.name}: ${message}`);
  }

  report(
    kind: Violation['kind'],
    message: string,
    details: Pick<Violation, 'ports' | 'vlan'> = {},
  ): Violation {
    const violation = { kind, timeMs: this.clock.nowMs, message, ...details };
    if (this.violations.filter((other) => other.kind === kind).length < MAX_KEPT_OF_A_KIND) {
      this.violations.push(violation);
    }
    this.timeline.note('violation', `${kind}: ${message}`);
    return violation;
  }

  private noteRoot(node: SwitchNode): void {
    const root = node.core?.control.root;
    if (sameRoot(root, node.root)) return;
    node.root = root;
    this.noteChange(node.spec.name);
    if (!this.timeline.active) return;
    this.timeline.note('root', root ? describeRoot(root, node) : 'has no root', { node: node.spec.name });
  }

  private notePort(iface: SwitchInterface): void {
    const { timeline } = this;
    const port = iface.owner.core?.port(iface.number);
    const [role, state] = [port?.role ?? 'disabled', port?.state ?? 'disabled'] as const;
    if (role === iface.role && state === iface.state) return;
    if (timeline.active) {
      if (role !== iface.role) timeline.note('role', port?.reason ? `${role}: ${port.reason}` : role, iface);
      if (state !== iface.state) timeline.note('state', state, iface);
    }
    iface.role = role;
    iface.state = state;
    this.noteChange(iface.node);
  }

  private noteInstances(node: SwitchNode): void {
    const { core, spec } = node;
    const before = this.instances.get(node);
    const now = {
      roots: new Map(core?.control.instanceRoots),
      ports: core?.ports.map((port) => port.describeInstances()) ?? [],
    };
    this.instances.set(node, now);
    const note = (kind: 'root' | 'role' | 'state', instance: number, text: string, port?: string): void => {
      this.noteChange(spec.name);
      if (this.timeline.active)
        this.timeline.note(kind, `in instance ${instance}, ${text}`, { node: spec.name, port });
    };
    for (const [instance, root] of now.roots) {
      if (!sameRoot(root, before?.roots.get(instance))) note('root', instance, describeRoot(root, node));
    }
    // Under a protocol with one tree, each instance would only repeat what the port does.
    if (now.roots.size === 0) return;
    for (const { number, port } of node.interfaces) {
      for (const [index, { instance, role, state, reason }] of now.ports[number - 1]!.entries()) {
        const was = before?.ports[number - 1]?.[index];
        if (role !== was?.role) note('role', instance, reason ? `${role}: ${reason}` : role, port);
        if (state !== was?.state) note('state', instance, state, port);
      }
    }
  }

  private noteChange(switchName: string): void {
    this.lastChangeMs = this.clock.nowMs;
    this.lastChanged = switchName;
  }
}

function describeRoot({ rootId, rootPathCost, rootPort }: Root, { interfaces }: SwitchNode): string {
  return `root ${rootId} ${rootPort ? `at cost ${rootPathCost} through ${interfaces[rootPort - 1]!.port}` : '(itself)'}`;
}

function sameRoot(a: Root | undefined, b: Root | undefined): boolean {
  return a?.rootId === b?.rootId && a?.rootPathCost === b?.rootPathCost && a?.rootPort === b?.rootPort;
}

function describeLoop(ports: readonly Endpoint[], vlan: number | undefined): string {
  return `frames${vlan ? ` of VLAN ${vlan}` : ''} can circle through the forwarding ports ${listPorts(ports)}`;
}

function listPorts(ports: readonly Endpoint[]): string {
  const names = ports.slice(0, MAX_PORTS_NAMED).map(({ node, port }) => `${node}:${port}`);
  if (ports.length > names.length) names.push(`${ports.length - names.length} more`);
  return names.join(' > ');
}

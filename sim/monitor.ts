// Watches the dataplanes, never the controllers: for a loop after every change, and for storms.
import type { Verdict } from '../dataplane/core/forwarding.js';
import type { Root } from '../proto/model.js';
import type { Endpoint } from '../topology/model.js';
import { findLoopPath } from './loop-path.js';
import type { Clock } from './clock.js';
import { Forest } from '../base/forest.js';
import type { Medium, HostFrame } from './medium.js';
import type { SwitchInterface, SwitchNode, SwitchObserver } from './switch-node.js';
import type { Timeline } from './timeline.js';

/** A tree hands a frame to each port once. One that changes under the frame may do so a few times. */
const STORM_HOPS_PER_PORT = 8;
const MAX_KEPT_OF_A_KIND = 20;
const MAX_PORTS_NAMED = 12;

export interface Violation {
  readonly kind: 'loop' | 'storm' | 'controller' | 'unsettled' | 'wrong-tree';
  readonly timeMs: number;
  readonly message: string;
  /** For a loop, the ports that a circling frame leaves by, in order. */
  readonly ports?: readonly Endpoint[];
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
  /** Switches and links are its vertices, and forwarding ports its edges. */
  private readonly forest = new Forest<SwitchInterface, SwitchNode | Medium>();
  private loop: Violation | undefined;

  constructor(
    private readonly clock: Clock,
    private readonly timeline: Timeline,
    private readonly portCount: number,
  ) {}

  changed(node: SwitchNode): void {
    this.switches.add(node);
    this.touched.add(node);
    this.noteRoot(node);
    let opened = false;
    let closed = false;
    for (const iface of node.interfaces) {
      const was = iface.state === 'forwarding';
      this.notePort(iface);
      if (was === (iface.state === 'forwarding')) continue;
      if (was) this.forest.remove(iface);
      else this.forest.add(iface, node, iface.medium);
      opened ||= !was;
      closed ||= was;
    }
    if (this.loop ? closed : opened) this.checkLoop();
  }

  /** Also call this when a one-way failure starts or ends. */
  checkLoop(): void {
    const loopPath = this.forest.hasCycle ? findLoopPath(this.switches) : undefined;
    if (loopPath) {
      const ports = loopPath.map(({ node, port }) => ({ node, port }));
      this.loop ??= this.report('loop', describeLoop(ports), { ports });
    } else if (this.loop) {
      this.loop.endMs = this.clock.nowMs;
      this.loop = undefined;
    }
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

  report(kind: Violation['kind'], message: string, details: Pick<Violation, 'ports'> = {}): Violation {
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
    const way = root?.rootPort
      ? `at cost ${root.rootPathCost} through ${node.interfaces[root.rootPort - 1]!.port}`
      : '(itself)';
    this.timeline.note('root', root ? `root ${root.rootId} ${way}` : 'has no root', { node: node.spec.name });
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

  private noteChange(switchName: string): void {
    this.lastChangeMs = this.clock.nowMs;
    this.lastChanged = switchName;
  }
}

function sameRoot(a: Root | undefined, b: Root | undefined): boolean {
  return a?.rootId === b?.rootId && a?.rootPathCost === b?.rootPathCost && a?.rootPort === b?.rootPort;
}

function describeLoop(ports: readonly Endpoint[]): string {
  const names = ports.slice(0, MAX_PORTS_NAMED).map(({ node, port }) => `${node}:${port}`);
  if (ports.length > names.length) names.push(`${ports.length - names.length} more`);
  return `frames can circle through the forwarding ports ${names.join(' > ')}`;
}

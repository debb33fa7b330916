// The way that a broadcast would go round for ever. A cycle of forwarding ports has one, unless
// one-way failures stop both of its directions.
import { Forest } from '../base/forest.js';
import type { Medium } from './medium.js';
import { SwitchInterface, type SwitchNode } from './switch-node.js';

type Open = ReadonlySet<SwitchInterface>;

/** The ports that forward one VLAN, and so any other that is in the same instance on every switch. */
export class ForwardingGraph {
  private readonly open = new Set<SwitchInterface>();
  /** Switches and links are its vertices, and forwarding ports its edges. */
  private readonly forest = new Forest<SwitchInterface, SwitchNode | Medium>();

  constructor(readonly vlan: number) {}

  /** Returns whether any of the switch's ports has opened or closed. */
  update(node: SwitchNode): boolean {
    let changed = false;
    for (const iface of node.interfaces) {
      const forwards = node.core?.port(iface.number)?.stateIn(this.vlan) === 'forwarding';
      if (forwards === this.open.has(iface)) continue;
      changed = true;
      if (forwards) this.forest.add(iface, node, iface.medium);
      else this.forest.remove(iface);
      this.open[forwards ? 'add' : 'delete'](iface);
    }
    return changed;
  }

  /** The ports that the frame leaves by, in order, or undefined if every frame comes to an end. */
  loopPath(switches: Iterable<SwitchNode>): SwitchInterface[] | undefined {
    return this.forest.hasCycle ? findLoopPath(switches, this.open) : undefined;
  }
}

function findLoopPath(switches: Iterable<SwitchNode>, open: Open): SwitchInterface[] | undefined {
  const finished = new Set<SwitchInterface>();
  for (const { interfaces } of switches) {
    for (const start of interfaces) {
      const loopPath = sends(start, open) && !finished.has(start) ? search(start, finished, open) : undefined;
      if (loopPath) return loopPath;
    }
  }
  return undefined;
}

/** Depth first, with a stack of its own, because a ring may be deeper than the call stack. */
function search(
  start: SwitchInterface,
  finished: Set<SwitchInterface>,
  open: Open,
): SwitchInterface[] | undefined {
  const path = [{ iface: start, onward: onwardFrom(start, open) }];
  const depths = new Map([[start, 0]]);
  for (let top = path.at(-1); top; top = path.at(-1)) {
    const next = top.onward.next().value;
    if (!next) {
      finished.add(top.iface);
      path.pop();
    } else if (!finished.has(next)) {
      if (depths.has(next)) return path.slice(depths.get(next)).map(({ iface }) => iface);
      depths.set(next, path.push({ iface: next, onward: onwardFrom(next, open) }) - 1);
    }
  }
  return undefined;
}

/** Where a frame that leaves by `egress` leaves the next switches. */
function* onwardFrom(egress: SwitchInterface, open: Open): Generator<SwitchInterface, undefined> {
  for (const ingress of forwardingPorts(egress.medium, open)) {
    if (ingress === egress) continue;
    for (const next of ingress.owner.interfaces) if (next !== ingress && sends(next, open)) yield next;
  }
}

function forwardingPorts({ interfaces }: Medium, open: Open): SwitchInterface[] {
  return interfaces.filter(
    (iface): iface is SwitchInterface => iface instanceof SwitchInterface && open.has(iface),
  );
}

function sends(iface: SwitchInterface, open: Open): boolean {
  return open.has(iface) && !iface.muted && iface.medium.spec.loss < 1;
}

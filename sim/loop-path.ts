// The way that a broadcast would go round for ever. A cycle of forwarding ports has one, unless
// one-way failures stop both of its directions.
import type { Medium } from './medium.js';
import { SwitchInterface, type SwitchNode } from './switch-node.js';

/** The ports that the frame leaves by, in order, or undefined if every frame comes to an end. */
export function findLoopPath(switches: Iterable<SwitchNode>): SwitchInterface[] | undefined {
  const finished = new Set<SwitchInterface>();
  for (const { interfaces } of switches) {
    for (const start of interfaces) {
      const loopPath = sends(start) && !finished.has(start) ? search(start, finished) : undefined;
      if (loopPath) return loopPath;
    }
  }
  return undefined;
}

/** Depth first, with a stack of its own, because a ring may be deeper than the call stack. */
function search(start: SwitchInterface, finished: Set<SwitchInterface>): SwitchInterface[] | undefined {
  const path = [{ iface: start, onward: onwardFrom(start) }];
  const depths = new Map([[start, 0]]);
  for (let top = path.at(-1); top; top = path.at(-1)) {
    const next = top.onward.next().value;
    if (!next) {
      finished.add(top.iface);
      path.pop();
    } else if (!finished.has(next)) {
      if (depths.has(next)) return path.slice(depths.get(next)).map(({ iface }) => iface);
      depths.set(next, path.push({ iface: next, onward: onwardFrom(next) }) - 1);
    }
  }
  return undefined;
}

/** Where a frame that leaves by `egress` leaves the next switches. */
function* onwardFrom(egress: SwitchInterface): Generator<SwitchInterface, undefined> {
  for (const ingress of forwardingPorts(egress.medium)) {
    if (ingress === egress) continue;
    for (const next of ingress.owner.interfaces) if (next !== ingress && sends(next)) yield next;
  }
}

function forwardingPorts({ interfaces }: Medium): SwitchInterface[] {
  return interfaces.filter(
    (iface): iface is SwitchInterface => iface instanceof SwitchInterface && iface.state === 'forwarding',
  );
}

function sends({ state, muted, medium }: SwitchInterface): boolean {
  return state === 'forwarding' && !muted && medium.spec.loss < 1;
}

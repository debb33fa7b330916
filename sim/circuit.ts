// The way that a broadcast would go round for ever. A cycle of forwarding ports has one, unless
// one-way failures stop both of its directions.
import type { Medium } from './medium.js';
import { PortJack, type SwitchNode } from './switch-node.js';

/** The ports that the frame leaves by, in order, or undefined if every frame comes to an end. */
export function findCircuit(switches: Iterable<SwitchNode>): PortJack[] | undefined {
  const finished = new Set<PortJack>();
  for (const { jacks } of switches) {
    for (const start of jacks) {
      const circuit = sends(start) && !finished.has(start) ? search(start, finished) : undefined;
      if (circuit) return circuit;
    }
  }
  return undefined;
}

/** Depth first, with a stack of its own, because a ring may be deeper than the call stack. */
function search(start: PortJack, finished: Set<PortJack>): PortJack[] | undefined {
  const path = [{ jack: start, onward: onwardFrom(start) }];
  const depths = new Map([[start, 0]]);
  for (let top = path.at(-1); top; top = path.at(-1)) {
    const next = top.onward.next().value;
    if (!next) {
      finished.add(top.jack);
      path.pop();
    } else if (!finished.has(next)) {
      if (depths.has(next)) return path.slice(depths.get(next)).map(({ jack }) => jack);
      depths.set(next, path.push({ jack: next, onward: onwardFrom(next) }) - 1);
    }
  }
  return undefined;
}

/** Where a frame that leaves by `egress` leaves the next switches. */
function* onwardFrom(egress: PortJack): Generator<PortJack, undefined> {
  for (const ingress of forwardingPorts(egress.medium)) {
    if (ingress === egress) continue;
    for (const next of ingress.owner.jacks) if (next !== ingress && sends(next)) yield next;
  }
}

function forwardingPorts({ jacks }: Medium): PortJack[] {
  return jacks.filter((jack): jack is PortJack => jack instanceof PortJack && jack.state === 'forwarding');
}

function sends({ state, muted, medium }: PortJack): boolean {
  return state === 'forwarding' && !muted && medium.spec.loss < 1;
}

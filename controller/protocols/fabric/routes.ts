// Brings the switches' routes to one destination a step nearer to what they should be.
//
// No frame can circle: a switch is given a new next hop only when that hop is `done`, which means that it and
// every switch after it have acknowledged their last route. Those lead to the host, and never back.
import type { Paths } from './paths.js';
import type { FabricPort, FabricSwitch } from './port.js';
import { type Address, keyOf } from './rule-book.js';

/** Each of these returns whether nothing is left to do. */
export function routeToHost(
  to: Address,
  at: FabricPort,
  paths: Paths,
  switches: readonly FabricSwitch[],
): boolean {
  const key = keyOf(to);
  const nextHops = paths.toward(at.owner, to.vlan);
  const done = new Set<FabricSwitch>();
  for (const [node, hops] of nextHops) {
    const { rules, channel } = node;
    const wanted = node === at.owner ? [at.port.number] : hops.map(({ port }) => port);
    const safe = node === at.owner ? wanted : hops.filter(({ to }) => done.has(to)).map(({ port }) => port);
    const { ports = [], mark = 0 } = rules.routes.get(key) ?? {};
    const allSafe = safe.length === wanted.length;
    if (same(ports, wanted)) {
      if (allSafe && channel.hasApplied(mark)) done.add(node);
    } else if (
      channel.attached &&
      safe.length > 0 &&
      (allSafe || !ports.some((port) => wanted.includes(port)))
    ) {
      rules.setRoute(to, safe);
    }
    if (channel.attached) rules.admit(key);
  }
  withdraw(
    to,
    switches.filter((node) => !nextHops.has(node)),
  );
  return done.size === nextHops.size;
}

/** A group's frames leave the controller's hands only when every switch will pass them on. */
export function routeToGroup(to: Address, switches: readonly FabricSwitch[]): boolean {
  const key = keyOf(to);
  const attached = switches.filter(({ channel }) => channel.attached);
  for (const { rules } of attached) if (!rules.routes.has(key)) rules.setRoute(to, []);
  const done = switches.every(({ rules, channel }) =>
    channel.hasApplied(rules.routes.get(key)?.mark ?? Infinity),
  );
  if (done) for (const { rules } of attached) rules.admit(key);
  return done;
}

export function withdraw(to: Address, switches: readonly FabricSwitch[]): true {
  for (const { rules, channel } of switches) if (channel.attached) rules.removeRoute(to);
  return true;
}

function same(a: readonly number[], b: readonly number[]): boolean {
  return a.length === b.length && a.every((port, index) => port === b[index]);
}

// What is still to happen among switches that a network controller runs, where no one tree is the right one.
import { DisjointSets } from '../base/disjoint-sets.js';
import type { PortStatus, Status } from '../proto/model.js';
import type { NetworkView } from './network-view.js';

/** What `fabric` publishes of a port that serves hosts. A judge takes nothing from the code that it judges. */
const HOSTS_MEMO = 'hosts';

/** Whether it uses links outside a tree, or would if it had any. */
export function steersByRules({ protocol, ports }: Status): boolean {
  return protocol === 'fabric' || ports.some(({ rulesOnly }) => rulesOnly);
}

/** Under `fabric`, every port has found its use or has a problem, and floods get wherever unicast does. */
export function fabricFaults({ topology, statuses, cutLinks }: NetworkView): string[] {
  const faults: string[] = [];
  const flooded = new DisjointSets<string>();
  const spare: [string, string][] = [];
  const hosts = new Set(topology.hosts.map(({ name }) => name));
  for (const { name, ends, shared } of topology.links) {
    const ours = ends.flatMap(({ node, port }) => {
      const status = statuses.get(node);
      if (status?.protocol !== 'fabric' || !status.controllerAttached) return [];
      return status.ports.filter((each) => each.name === port).map((each) => ({ node, ...each }));
    });
    for (const port of ours) {
      const fault = portFault(port, cutLinks.has(name));
      if (fault) faults.push(`${port.node}:${port.name} ${fault}`);
    }
    const [a, b] = ours;
    const powered =
      ours.filter(({ enabled }) => enabled).length + ends.filter(({ node }) => hosts.has(node)).length;
    if (a && !a.up && powered === ends.length && !cutLinks.has(name))
      faults.push(`${name} has yet to come up`);
    if (a && !b && isLink(a)) faults.push(`${a.node}:${a.name} is still open to a switch that has left`);
    if (shared || !a || !b || !a.pointToPoint || !b.pointToPoint) continue;
    if (useOf(a) !== useOf(b)) faults.push(`the ends of ${name} are ${useOf(a)} and ${useOf(b)}`);
    else if (a.state === 'forwarding') flooded.join(a.node, b.node);
    else if (a.rulesOnly) spare.push([a.node, b.node]);
  }
  const apart = spare.filter(([a, b]) => !flooded.together(a, b));
  return [...faults, ...apart.map(([a, b]) => `floods do not yet get from ${a} to ${b}`)];
}

function portFault({ up, role, state }: PortStatus, cut: boolean): string | undefined {
  if (up && cut) return `is ${state}, but its link is down`;
  return up && role === 'disabled' ? 'has yet to find out who is on its link' : undefined;
}

function isLink({ state, rulesOnly, memo }: PortStatus): boolean {
  return rulesOnly === true || (state === 'forwarding' && memo !== HOSTS_MEMO);
}

function useOf({ state, rulesOnly }: PortStatus): string {
  return rulesOnly ? 'open to rules' : state;
}

// How a network differs from the tree that it should have.
import { isBuiltIn } from '../controller/runtime/load.js';
import { rootIn, statusIn } from '../proto/instances.js';
import type { PortRole, PortStatus, Status } from '../proto/model.js';
import type { NetworkView } from './network-view.js';
import { type ExpectedPort, MAX_COST } from './shortest-paths.js';
import { type ExpectedTree, expectedTree } from './tree.js';

/**
 * One sentence for each difference, and none once the network has converged. Switches that have no
 * controller are left out. Someone's own protocol is held to its port states, and to the roles and root
 * that it chooses to publish.
 */
export function treeFaults(view: NetworkView): string[] {
  const statuses = [...view.statuses.values()];
  const costsKnown = statuses.every(
    ({ protocol, ports }) =>
      isBuiltIn(protocol) || ports.every(({ cost, adminEdge }) => cost > 0 || adminEdge),
  );
  const trees = [...expectedTree(view)].flatMap(([name, cist]) => {
    const status = view.statuses.get(name)!;
    const instances = Array.from(cist.instances, ([instance, expected]) => ({
      name,
      expected,
      status: { ...statusIn(status, instance), root: rootIn(status, instance) },
      where: instance === 0 ? ' within its region' : ` in instance ${instance}`,
    }));
    return [{ name, expected: cist, status, where: '' }, ...instances];
  });
  const names = new Map(Array.from(view.statuses, ([name, { bridge }]) => [bridge.id, name]));
  for (const { name, status } of trees) names.set(status.bridge.id, name);
  const roots: string[] = [];
  const ports: string[] = [];
  for (const { name, expected, status, where } of trees) {
    const fault = rootFault(status, expected, (id) => names.get(id) ?? id, costsKnown);
    if (fault) roots.push(`${name}${where} ${fault}`);
    for (const port of status.ports) {
      const fault = portFault(port, expected.ports.get(port.name), isBuiltIn(status.protocol));
      if (fault) ports.push(`${name}:${port.name}${where} ${fault}`);
    }
  }
  // A wrong root explains the wrong ports that follow from it.
  return [...roots, ...ports];
}

function rootFault(
  { root, protocol, ports }: Status,
  expected: ExpectedTree,
  nameOfBridge: (id: string) => string,
  costsKnown: boolean,
): string | undefined {
  if (!root) return isBuiltIn(protocol) ? 'has no root yet' : undefined;
  if (root.rootId !== expected.rootId) {
    return `takes ${nameOfBridge(root.rootId)} for the root, which should be ${nameOfBridge(expected.rootId)}`;
  }
  if (root.rootPort !== expected.rootPort && expected.rootPathCost < MAX_COST) {
    const nameOf = (number: number): string => ports.find((port) => port.number === number)?.name ?? 'none';
    return `has the root port ${nameOf(root.rootPort)}, which should be ${nameOf(expected.rootPort)}`;
  }
  if (!costsKnown || root.rootPathCost === expected.rootPathCost) return undefined;
  return `has the root path cost ${root.rootPathCost}, which should be ${expected.rootPathCost}`;
}

function portFault(
  port: PortStatus,
  expected: ExpectedPort | undefined,
  strict: boolean,
): string | undefined {
  if (expected?.forwarding === undefined) return undefined;
  if (expected.role === 'disabled') return port.up ? `is ${port.state}, but its link is down` : undefined;
  // Someone's own protocol may rest in any state that neither forwards nor learns.
  const blocked = port.state === 'blocking' || (!strict && port.state === 'listening');
  if (expected.forwarding ? port.state !== 'forwarding' : !blocked) {
    const wanted = expected.forwarding ? 'forwarding' : 'blocking';
    return `is ${port.state}, but should be ${wanted} as ${withArticle(expected.role)} port`;
  }
  const excused =
    !strict && (port.role === 'disabled' || (port.role === 'alternate' && expected.role === 'backup'));
  if (port.role === expected.role || excused) return undefined;
  return `has the role ${port.role}, which should be ${expected.role}`;
}

function withArticle(role: PortRole): string {
  return `${role === 'root' ? 'the' : role === 'alternate' ? 'an' : 'a'} ${role}`;
}

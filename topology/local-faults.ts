// What single ports and cables show of a tree that has yet to settle, where no one tree is known to be right.
import { rootIn, treesOf } from '../proto/instances.js';
import type { PortStatus, Status } from '../proto/model.js';
import type { NetworkView } from './network-view.js';
import { expectedTree } from './tree.js';

/** A link from one of its ends. Every link is listed from both. */
export type Cable = readonly [bridge: string, port: string, farBridge: string, farPort: string];

const TREE_PROTOCOLS = ['pstp', 'stp', 'rstp', 'mstp'];
/** These last until somebody acts, so there is nothing to wait for. */
const LASTING_PROBLEMS = ['bpdu-guard', 'mismatch'];

/** The first switch or cable that is not at rest. */
export function localFault(
  statuses: ReadonlyMap<string, Status | undefined>,
  cables: readonly Cable[],
): string | undefined {
  for (const [name, status] of statuses) {
    const fault = status ? bridgeFault(status) : `${name} does not answer`;
    if (fault) return fault;
  }
  for (const [name, port, farName, farPort] of cables) {
    const fault = cableFault(statuses.get(name)!, port, statuses.get(farName)!, farPort);
    if (fault) return fault;
  }
  return undefined;
}

/**
 * The ports that are on their way to forwarding. Those on a link that fails one way may stay blocked,
 * depending on which end can notice.
 */
export function openingPorts(view: NetworkView, oneWay: readonly string[]): string[] {
  const broken = view.topology.links.filter(({ name }) => oneWay.includes(name)).flatMap(({ ends }) => ends);
  const trees = [...expectedTree(view)].flatMap(([node, expected]) =>
    treesOf(view.statuses.get(node)!).map(([instance, status]) => ({ node, expected, instance, ...status })),
  );
  return trees.flatMap(({ node, expected, instance, ports, protocol }) => {
    const mayStay = ({ name, state }: PortStatus): boolean =>
      (protocol !== 'stp' || state === 'blocking') &&
      (expected.ports.get(name)?.forwarding === undefined ||
        broken.some((end) => end.node === node && end.port === name));
    return ports
      .filter((port) => shouldForward(port) && port.state !== 'forwarding' && !mayStay(port))
      .map(
        ({ name, role, state }) => `${node}:${name}${inInstance(instance)} is ${role}, but still ${state}`,
      );
  });
}

export function keepsTree({ protocol }: Status): boolean {
  return TREE_PROTOCOLS.includes(protocol);
}

function shouldForward({ role }: PortStatus): boolean {
  return role === 'root' || role === 'designated' || role === 'master';
}

function bridgeFault(status: Status): string | undefined {
  if (!status.controllerAttached) return `${status.bridge.name} has no controller`;
  const publishesRoles = keepsTree(status) || status.protocol === 'none' || status.protocol === 'fabric';
  for (const [instance, { ports }] of treesOf(status)) {
    const port = ports.find((candidate) => !atRest(candidate, publishesRoles));
    if (port) return `${port.name}${inInstance(instance)} is ${port.role} and ${port.state}`;
  }
  return undefined;
}

function inInstance(instance: number): string {
  return instance === 0 ? '' : ` in instance ${instance}`;
}

function atRest(port: PortStatus, publishesRoles: boolean): boolean {
  const { up, problem, role, state } = port;
  if (!up || problem !== '') return true;
  if (shouldForward(port)) return state === 'forwarding';
  if (role !== 'disabled') return state === 'blocking';
  return !publishesRoles && (state === 'blocking' || state === 'forwarding');
}

function cableFault(near: Status, nearName: string, far: Status, farName: string): string | undefined {
  const here = near.ports.find(({ name }) => name === nearName);
  const there = far.ports.find(({ name }) => name === farName);
  // `treeswitch set` can remove a port without Mininet's knowing.
  if (!here || !there) return undefined;
  const ends = `${nearName} and ${farName}`;
  if (here.up !== there.up) return `only one of ${ends} is up`;
  if (!here.up || !keepsTree(near) || !keepsTree(far)) return undefined;
  if (LASTING_PROBLEMS.includes(here.problem) || LASTING_PROBLEMS.includes(there.problem)) return undefined;
  if (here.problem !== '') return `${nearName} is ${here.problem}`;
  if (near.root?.rootId !== far.root?.rootId) return `${ends} disagree on the root`;
  if ((here.role === 'designated') === (there.role === 'designated')) {
    return `${ends} are ${here.role} and ${there.role}`;
  }
  // Word of a root that has gone can go round in a circle, but not with the cost rising at every hop.
  const [nearCost = 0, farCost = 0] = [near, far].map((status) => rootIn(status, 0)?.rootPathCost);
  const downhill =
    here.role !== 'root' || (near.root!.rootPathCost - far.root!.rootPathCost || nearCost - farCost) > 0;
  return downhill ? undefined : `${nearName} leads away from the root`;
}

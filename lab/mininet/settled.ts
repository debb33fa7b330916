// Whether a network's tree has settled, judged from what its switches publish.
import type { PortStatus, Status } from '../../proto/model.js';

/** A link from one of its ends. Every link is listed from both. */
export type Cable = readonly [bridge: string, port: string, farBridge: string, farPort: string];

export interface Observation {
  readonly status: Status | undefined;
  /** How long its `outlineOf` has stayed the same. */
  readonly quietMs: number;
}

const TREE_PROTOCOLS = ['pstp', 'stp', 'rstp'];
/** A tree can be whole while better news still waits out a transmit limit, which is a second at most. */
const TREE_QUIET_MS = 1200;
/** Of someone's own protocol we know only that it has stopped changing things. */
const UNKNOWN_QUIET_MS = 3000;
/** These last until somebody acts, so there is nothing to wait for. */
const LASTING_PROBLEMS = ['bpdu-guard', 'mismatch'];

/** All of a status that bears on the tree, in a form that compares with `===`. */
export function outlineOf(status: Status | undefined): string {
  const ports = status?.ports.map(({ name, id, cost, state, role }) => [name, id, cost, state, role]);
  return JSON.stringify([
    status?.bridge.id,
    status?.controllerAttached,
    status?.protocol,
    status?.root,
    ports,
  ]);
}

/** The first thing that is still to happen, or undefined when the network has settled. */
export function waitingFor(
  network: ReadonlyMap<string, Observation>,
  cables: readonly Cable[],
): string | undefined {
  for (const [name, { status }] of network) {
    const fault = status ? bridgeFault(status) : `${name} does not answer`;
    if (fault) return fault;
  }
  for (const [name, port, farName, farPort] of cables) {
    const fault = cableFault(network.get(name)!.status!, port, network.get(farName)!.status!, farPort);
    if (fault) return fault;
  }
  for (const [name, { status, quietMs }] of network) {
    if (quietMs < quietNeededMs(status!)) return `${name} has only just changed`;
  }
  return undefined;
}

function keepsTree({ protocol }: Status): boolean {
  return TREE_PROTOCOLS.includes(protocol);
}

function quietNeededMs(status: Status): number {
  if (status.protocol === 'none') return 0;
  return keepsTree(status) ? TREE_QUIET_MS : UNKNOWN_QUIET_MS;
}

function bridgeFault(status: Status): string | undefined {
  if (!status.controllerAttached) return `${status.bridge.name} has no controller`;
  const publishesRoles = keepsTree(status) || status.protocol === 'none';
  const port = status.ports.find((candidate) => !atRest(candidate, publishesRoles));
  return port && `${port.name} is ${port.role} and ${port.state}`;
}

function atRest({ up, problem, role, state }: PortStatus, publishesRoles: boolean): boolean {
  if (!up || problem !== '') return true;
  if (role === 'root' || role === 'designated') return state === 'forwarding';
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
  const downhill = here.role !== 'root' || near.root!.rootPathCost > far.root!.rootPathCost;
  return downhill ? undefined : `${nearName} leads away from the root`;
}

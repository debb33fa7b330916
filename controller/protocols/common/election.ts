// What every spanning-tree protocol has in common: comparing vectors, and the roles that follow.
import type { PortRole, Root } from '../../../proto/model.js';
import { portNumberOf, sameBridge, type Vector } from '../../../wire/vector.js';

export const MAX_COST = 0xffffffff;
/** The worst way to a root that a vector can offer. */
export const NO_ROOT = { rootId: 'ffff.ffffffffffff', rootPathCost: MAX_COST } as const;

/** The cost of a port whose file gives none: 100 Mb/s in 802.1D-1998's scale, and in 802.1D-2004's. */
export const DEFAULT_COSTS = { pstp: 19, stp: 19, rstp: 200_000, mstp: 200_000 } as const;

/** A port that is up and takes part in the tree. */
export interface Candidate {
  readonly number: number;
  readonly id: number;
  readonly cost: number;
  /** What the best other port on its segment says, if one was heard. */
  readonly heard: Vector | undefined;
}

export interface Election extends Root {
  readonly bridgeId: string;
  readonly candidates: readonly Candidate[];
}

export function addCost(a: number, b: number): number {
  return Math.min(a + b, MAX_COST);
}

/** Negative if `a` is better, 0 if they are the same. */
export function compareVectors(a: Vector, b: Vector): number {
  if (a.rootId !== b.rootId) return a.rootId < b.rootId ? -1 : 1;
  if (a.rootPathCost !== b.rootPathCost) return a.rootPathCost - b.rootPathCost;
  if (a.bridgeId !== b.bridgeId) return a.bridgeId < b.bridgeId ? -1 : 1;
  return a.portId - b.portId;
}

/** Whether two vectors come from one port, whatever the priorities were at the time. */
export function sameSender(a: Vector, b: Vector): boolean {
  return portNumberOf(a.portId) === portNumberOf(b.portId) && sameBridge(a.bridgeId, b.bridgeId);
}

/** The way to the root through a port, with that port's cost added. Our own words are no way. */
export function pathThrough({ heard, cost }: Candidate, bridgeId: string): Vector | undefined {
  if (!heard || sameBridge(heard.bridgeId, bridgeId)) return undefined;
  return { ...heard, rootPathCost: addCost(heard.rootPathCost, cost) };
}

/** The candidate with the best way to a root that is better than this bridge. */
export function bestPath(
  bridgeId: string,
  candidates: readonly Candidate[],
): [Candidate, Vector] | undefined {
  let best: [Candidate, Vector] | undefined;
  for (const port of candidates) {
    const path = pathThrough(port, bridgeId);
    if (!path || path.rootId >= bridgeId) continue;
    if (!best || (compareVectors(path, best[1]) || port.id - best[0].id) < 0) best = [port, path];
  }
  return best;
}

export function elect(bridgeId: string, candidates: readonly Candidate[]): Election {
  const [port, path] = bestPath(bridgeId, candidates) ?? [];
  return {
    bridgeId,
    candidates,
    rootId: path?.rootId ?? bridgeId,
    rootPathCost: path?.rootPathCost ?? 0,
    rootPort: port?.number ?? 0,
  };
}

/** What the bridge says on the port with this ID, when that port is designated. */
export function offerOn({ rootId, rootPathCost, bridgeId }: Election, portId: number): Vector {
  return { rootId, rootPathCost, bridgeId, portId };
}

export function roleOf(election: Election, { number, id, heard }: Candidate): PortRole {
  if (number === election.rootPort) return 'root';
  if (!heard || compareVectors(offerOn(election, id), heard) <= 0) return 'designated';
  return sameBridge(heard.bridgeId, election.bridgeId) ? 'backup' : 'alternate';
}

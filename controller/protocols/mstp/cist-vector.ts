// 13.10: the CIST's priority vector. It is RSTP's, whose cost is now the external one, with the regional
// root and the cost within the region put in before the bridge ID.
import { formatPortId, type Vector } from '../../../wire/vector.js';

/** An STP or RSTP bridge sends neither of these. It is a region of its own, and that region's root. */
export interface Regional {
  readonly regionalRootId?: string;
  readonly internalCost?: number;
}

export type CistVector = Vector & Regional;

/** What a bridge or a vector says of the way to the root. */
export type CistRoot = Omit<CistVector, 'portId'>;

/** In the order in which they decide. */
const FIELDS: readonly (readonly [name: string, read: (vector: CistVector) => string | number])[] = [
  ['root ID', ({ rootId }) => rootId],
  ['external cost', ({ rootPathCost }) => rootPathCost],
  ['regional root ID', regionalRootOf],
  ['internal cost', internalCostOf],
  ['bridge ID', ({ bridgeId }) => bridgeId],
  ['port ID', ({ portId }) => formatPortId(portId)],
];

export function regionalRootOf({ regionalRootId, bridgeId }: CistRoot): string {
  return regionalRootId ?? bridgeId;
}

export function internalCostOf({ internalCost = 0 }: CistRoot): number {
  return internalCost;
}

/** Negative if `a` is better, 0 if they are the same. */
export function compareCist(a: CistVector, b: CistVector): number {
  const read = FIELDS.find(([, read]) => read(a) !== read(b))?.[1];
  return read ? (read(a) < read(b) ? -1 : 1) : 0;
}

/** Whether both leave the region by the same bridge, for the same root at the same cost. */
export function sameExit(a: CistRoot, b: CistRoot): boolean {
  return (
    a.rootId === b.rootId && a.rootPathCost === b.rootPathCost && regionalRootOf(a) === regionalRootOf(b)
  );
}

export function formatCist(vector: CistVector): string {
  const { rootId, rootPathCost, bridgeId, portId } = vector;
  const regional = `regional root ${regionalRootOf(vector)} cost ${internalCostOf(vector)}`;
  return `root ${rootId} cost ${rootPathCost}, ${regional}, from ${bridgeId} port ${formatPortId(portId)}`;
}

/** The field that decides between two vectors, unless they are the same. */
export function decidedBy(winner: CistVector, loser: CistVector): string | undefined {
  const [name, read] = FIELDS.find(([, read]) => read(winner) !== read(loser)) ?? [];
  return read && `on ${name}: ${read(winner)} < ${read(loser)}`;
}

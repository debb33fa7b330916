// PSTP has no topology-change flag and no way to take a claim back. Its topology change notification
// does both within the wire format: a PPDU with the worst vector there is, which others read as a losing claim.
import type { Vector } from '../../../wire/vector.js';
import { MAX_COST } from '../common/election.js';

const NO_ROOT = 'ffff.ffffffffffff';

export function tcnFrom({ bridgeId, portId }: Vector): Vector {
  return { rootId: NO_ROOT, rootPathCost: MAX_COST, bridgeId, portId };
}

export function isTcn({ rootId }: Vector): boolean {
  return rootId === NO_ROOT;
}

// PSTP has no topology-change flag and no way to take a claim back. A notice does both within the wire
// format: it is a PPDU with the worst vector there is, which any implementation reads as a losing claim.
import type { Vector } from '../../../wire/vector.js';
import { MAX_COST } from '../common/election.js';

const NO_ROOT = 'ffff.ffffffffffff';

export function noticeFrom({ bridgeId, portId }: Vector): Vector {
  return { rootId: NO_ROOT, rootPathCost: MAX_COST, bridgeId, portId };
}

export function isNotice({ rootId }: Vector): boolean {
  return rootId === NO_ROOT;
}

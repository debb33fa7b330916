// PSTP has no topology-change flag and no way to take a claim back. Its topology change notification
// does both within the wire format: a PPDU with the worst vector there is, which others read as a losing claim.
import type { Vector } from '../../../wire/vector.js';
import { NO_ROOT } from '../common/election.js';

export function tcnFrom({ bridgeId, portId }: Vector): Vector {
  return { ...NO_ROOT, bridgeId, portId };
}

export function isTcn({ rootId }: Vector): boolean {
  return rootId === NO_ROOT.rootId;
}

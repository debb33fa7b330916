// What a snapshot tells a new controller of the time before it.
import type { Root } from '../../../proto/model.js';
import type { Bpdu } from '../../../wire/bpdu.js';
import type { Vector } from '../../../wire/vector.js';

export interface HeardBpdu {
  readonly port: number;
  readonly bpdu: Bpdu;
  readonly ageMs: number;
}

export interface RestartInfo {
  /**
   * Present if a controller of the same protocol set the port states, and they still hold. Another
   * protocol's states promise nothing to this one's neighbours, so then all but edge ports start blocked.
   */
  readonly root: Root | undefined;
  /** The last BPDU from each sender, oldest first. */
  readonly heard: readonly HeardBpdu[];
}

/** Wins every tie, so the port stays the root port. No real port has the ID 0. */
const UNKNOWN_SENDER = { bridgeId: '0000.000000000000', portId: 0 };

/**
 * What the root port must have heard. The dataplane keeps only so many senders' frames for a port,
 * so on a crowded segment the one that counts may be missing.
 */
export function presumedVector({ rootId, rootPathCost }: Root, rootPortCost: number): Vector {
  return { rootId, rootPathCost: Math.max(rootPathCost - rootPortCost, 0), ...UNKNOWN_SENDER };
}

/** A presumed vector gives way to the first real one. */
export function isPresumed({ bridgeId, portId }: Vector): boolean {
  return portId === UNKNOWN_SENDER.portId && bridgeId === UNKNOWN_SENDER.bridgeId;
}

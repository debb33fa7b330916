// Where an MSTI meets the CIST. To the outside a region must act as one bridge in every VLAN. So at its
// boundary the MSTIs do as the CIST does, and inside it they join only bridges that have the same way out.
import { type Bpdu, conveysDesignated } from '../../../wire/bpdu.js';
import { isMstBpdu, type MstBpdu } from '../../../wire/mst-bpdu.js';
import type { Times } from '../ieee/times.js';
import { type CistRoot, regionalRootOf, sameExit } from './cist-vector.js';
import type { Msti, MstiPort } from './msti.js';

/** For a BPDU that the CIST has decoded. */
export function isInternal(bpdu: Bpdu): bpdu is MstBpdu {
  return isMstBpdu(bpdu) && (bpdu.times as Times).remainingHops !== undefined;
}

/**
 * The condition of syncMaster: the region's way out has moved, so for a moment it may have two master ports.
 * A worse way counts too. It may be the region's own word come back round, and the handshake with which
 * the CIST then cuts the circle would leave the MSTIs open.
 */
export function exitMoved(before: CistRoot, now: CistRoot): boolean {
  if (before.rootPathCost === 0 || now.rootPathCost === 0) return before.rootPathCost !== now.rootPathCost;
  const worse =
    now.rootId === before.rootId ? now.rootPathCost > before.rootPathCost : now.rootId > before.rootId;
  return worse || regionalRootOf(before) !== regionalRootOf(now);
}

/** Decides whether the port follows the CIST, and takes it safely from one way of working to the other. */
export function classify(port: MstiPort, msti: Msti): void {
  const { cist } = port;
  port.operEdge = cist.operEdge;
  port.sendRSTP = cist.sendRSTP;
  const followsCist = cist.infoExternal || !cist.rcvdInternal;
  if (followsCist && port.infoIs === 'received') port.rcvdInfoWhile.stop();
  if (!followsCist && cist.shutsOutStrangers) port.forward = false;
  if (followsCist === port.followsCist) return;
  port.followsCist = followsCist;
  port.mastered = false;
  msti.reselect = true;
  if (!followsCist) resync(port, msti);
  else if (cist.rcvdInternal && !port.forward) holdOnSharedLink(port, msti);
}

/** Gives the MSTI its part of the BPDU that the CIST has just read. */
export function receive(port: MstiPort, bpdu: Bpdu, msti: Msti): void {
  const internal = isInternal(bpdu);
  if (!internal) port.rcvdTc ||= bpdu.kind === 'tcn' || bpdu.topologyChange;
  if (port.followsCist) return;
  // A dispute in the CIST. The sender does not hear this bridge, and has found another way out.
  const opening = bpdu.kind === 'rst' && bpdu.learning && conveysDesignated(bpdu);
  if (opening && !(internal && sameExit(bpdu.vector, msti.cist.election))) resync(port, msti);
  if (!internal) return;
  port.rcvdMsg = msti.read(port, bpdu);
  port.rcvdMsgAgeMs = 0;
}

/** Blocks a port, whatever its role, until its neighbour shows that it is in step or its timers run out. */
export function resync(port: MstiPort, msti: Msti): void {
  port.learn = port.forward = port.agree = port.agreed = port.proposing = false;
  port.upstream = undefined;
  // A port that has only just come up has longer to wait, as it has in the CIST.
  const waitMs = Math.max(1000 * msti.forwardDelay(port), port.cist.fdWhile.endsMs - msti.nowMs);
  port.fdWhile.start(waitMs / 1000);
  holdOnSharedLink(port, msti);
}

/** No handshake can tell that every bridge on a shared link has heard the news. */
export function holdOnSharedLink(port: MstiPort, msti: Msti): void {
  if (!port.config.pointToPoint) port.rbWhile.start(2 * msti.cist.designatedTimes.helloS);
}

/** In place of the role transitions. The port holds up no handshake, and takes part in none. */
export function followCist(port: MstiPort): void {
  const held = port.rbWhile.running && !port.forward;
  port.role = port.selectedRole;
  port.learn = port.cist.learn && !held;
  port.forward = port.cist.forward && !held;
  port.synced = true;
  port.proposing = port.proposed = port.disputed = false;
  port.rrWhile.stop();
}

// The order in which the trees run: the CIST until it rests, then each MSTI, and then one BPDU for all.
import type { Bpdu } from '../../../wire/bpdu.js';
import { portReceive } from '../rstp/17.23-port-receive.js';
import { portProtocolMigration } from '../rstp/17.24-port-protocol-migration.js';
import { portTransmit } from '../rstp/17.26-port-transmit.js';
import { portStateTransition } from '../rstp/17.30-port-state-transition.js';
import { topologyChange } from '../rstp/17.31-topology-change.js';
import type { RapidTree } from '../rstp/bridge.js';
import type { RstpPort } from '../rstp/port.js';
import { actOnRole, selectRoles, untilAtRest } from '../rstp/run.js';
import * as boundary from './boundary.js';
import type { MstpBridge } from './bridge.js';
import type { CistPort } from './cist-port.js';
import { sameExit } from './cist-vector.js';
import type { Cist } from './cist.js';
import type { Msti, MstiPort } from './msti.js';

export function receive(port: CistPort, bpdu: Bpdu, bridge: MstpBridge): void {
  portReceive(port, bpdu);
  port.rcvdBpdu = bpdu;
  if (port.noteSender(bpdu, bridge.region, bridge.nowMs)) bridge.republish = true;
}

export function run(bridge: MstpBridge): void {
  const before = bridge.election;
  for (const port of bridge.ports) {
    portProtocolMigration(port, bridge);
    port.speaksForMsti = false;
  }
  selectRoles(bridge);
  untilAtRest(bridge, act);
  for (const msti of bridge.mstis) runMsti(msti, before);
  for (const port of bridge.ports) {
    port.rcvdBpdu = undefined;
    portTransmit(port, bridge);
  }
}

/** `before` is the CIST's election as it was before this step. */
function runMsti(msti: Msti, before: Cist['election']): void {
  const { election, nowMs } = msti.cist;
  const syncMaster = boundary.exitMoved(before, election);
  msti.nowMs = nowMs;
  msti.reselect ||= election !== before;
  for (const port of msti.ports) {
    boundary.classify(port, msti);
    if (syncMaster && !port.followsCist) boundary.resync(port, msti);
    if (port.cist.rcvdBpdu) boundary.receive(port, port.cist.rcvdBpdu, msti);
  }
  selectRoles(msti);
  for (const port of msti.ports) if (port.followsCist) boundary.followCist(port);
  untilAtRest(msti, actInMsti);
  // Proposals and agreements count only under one way out, so a new one needs them said again.
  const outdated = !sameExit(before, election);
  for (const port of msti.ports) {
    const { cist, followsCist, newInfo } = port;
    port.newInfo = false;
    if (followsCist || !cist.sendRSTP) continue;
    cist.newInfo ||= newInfo || (outdated && port.config.pointToPoint);
    cist.speaksForMsti ||= port.speaksRegularly;
  }
}

/** A port says at once that it learns. Left to the next hello, a dispute may come just as the port opens. */
function act(port: RstpPort, tree: RapidTree): boolean {
  const { learning } = port;
  const moved = actOnRole(port, tree);
  port.newInfo ||= port.learning && !learning;
  return moved;
}

function actInMsti(port: MstiPort, msti: Msti): boolean {
  if (!port.followsCist) return act(port, msti);
  const moved = portStateTransition(port, msti);
  return topologyChange(port, msti) || moved;
}

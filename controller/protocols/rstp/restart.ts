// Starting from a snapshot. The machines are put where the last controller left them, and then hear
// the last BPDUs again. If nothing happened meanwhile, none of them moves.
import { LEASE_MS, type Root } from '../../../proto/model.js';
import { type Bpdu, conveysDesignated } from '../../../wire/bpdu.js';
import { hasMemo } from '../common/memo.js';
import type { HeardBpdu, RestartInfo } from '../ieee/restart.js';
import { boundedTimes, lifetimeS } from '../ieee/times.js';
import { setSendRSTP } from './17.24-port-protocol-migration.js';
import { agreesTo, portInformation } from './17.27-port-information.js';
import type { RapidTree } from './bridge.js';
import type { RstpPort } from './port.js';

export function restart(bridge: RapidTree, { root, heard }: RestartInfo): void {
  if (root) bridge.election = { ...bridge.election, ...root };
  for (const port of bridge.ports) {
    const own = heard.filter((entry) => entry.port === port.number);
    if (root && port.config.role !== 'disabled') resume(port, bridge);
    for (const entry of own) replay(port, bridge, entry);
    if (root?.rootPort === port.number && !own.some(({ bpdu }) => isFromUpstream(port, bpdu))) {
      presumeRoot(port, bridge, root);
    }
  }
}

function isFromUpstream(rootPort: RstpPort, bpdu: Bpdu): boolean {
  return conveysDesignated(bpdu) || (rootPort.config.pointToPoint && bpdu.kind === 'rst');
}

function resume(port: RstpPort, bridge: RapidTree): void {
  const { role, state } = port.config;
  port.role = role;
  port.forward = port.forwarding = state === 'forwarding';
  port.learn = port.learning = port.forward || state === 'learning';
  if (port.forward && !port.operEdge) port.topologyChangeState = 'ACTIVE';
  port.migrationState = 'SENSING';
  setSendRSTP(port, bridge, !hasMemo(port.config, 'speaks-stp'));
  if (role === 'root') port.rrWhile.hold();
  // How long it has waited is not known, so it starts the longer of the waits that it could be in.
  if (!port.forward)
    port.fdWhile.start(port.learn ? bridge.forwardDelay(port) : bridge.designatedTimes.maxAgeS);
  if (role !== 'designated') return;
  port.infoIs = 'mine';
  port.portPriority = bridge.offerOn(port);
  port.agreed = port.forward;
}

function replay(port: RstpPort, bridge: RapidTree, { bpdu, ageMs }: HeardBpdu): void {
  // The last controller was alive a lease ago, so it has acted on anything older.
  const mayBeNews = ageMs <= LEASE_MS;
  if (bpdu.kind === 'tcn') {
    port.rcvdTcn ||= mayBeNews;
  } else if (conveysDesignated(bpdu)) {
    const lost = port.infoIs === 'mine' && bridge.compare(port.portPriority, bpdu.vector) < 0;
    if (lost && !mayBeNews) return bridge.noteRival(port, bpdu.vector);
    if (ageMs >= 1000 * lifetimeS(boundedTimes(bpdu.times))) return;
    port.rcvdMsg = { ...bpdu, topologyChange: bpdu.topologyChange && mayBeNews };
    port.rcvdMsgAgeMs = ageMs;
    portInformation(port, bridge);
  } else if (bpdu.kind === 'rst') {
    // An old agreement opens no port, but the lack of one shows that an open port was not in step.
    const agrees = agreesTo(port, bpdu, bridge) && bridge.compare(port.portPriority, bpdu.vector) <= 0;
    if (port.forward && port.config.pointToPoint && !agrees) port.agreed = port.synced = false;
    port.rcvdTc ||= bpdu.topologyChange && mayBeNews;
    bridge.noteRival(port, bpdu.vector);
  }
}

function presumeRoot(port: RstpPort, bridge: RapidTree, root: Root): void {
  port.rcvdMsg = bridge.presumedBpdu(root, port);
  port.rcvdMsgAgeMs = 0;
  portInformation(port, bridge);
}

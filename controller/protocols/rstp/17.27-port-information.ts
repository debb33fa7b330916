// 17.27: Port Information. It keeps the best that is known of a port's segment, and ages it out.
import { type ConfigBpdu, conveysDesignated, type RstBpdu } from '../../../wire/bpdu.js';
import { isMstBpdu } from '../../../wire/mst-bpdu.js';
import { sameBridge, type Vector } from '../../../wire/vector.js';
import { sameSender } from '../common/election.js';
import { isPresumed } from '../ieee/restart.js';
import { boundedTimes, lifetimeS, sameTimes } from '../ieee/times.js';
import type { RapidTree } from './bridge.js';
import { type Actions, machine } from './machine.js';
import type { RstpPort } from './port.js';

type State = 'AGED' | 'UPDATE' | 'RECEIVE';
type RcvdInfo =
  | 'SUPERIOR_DESIGNATED'
  | 'REPEATED_DESIGNATED'
  | 'INFERIOR_DESIGNATED'
  | 'NOT_DESIGNATED'
  | 'WITHDRAWN'
  | 'OTHER';
type Message = ConfigBpdu | RstBpdu;

function next(port: RstpPort): State | undefined {
  if (port.updtInfo) return 'UPDATE';
  if (port.rcvdMsg) return 'RECEIVE';
  return port.infoIs === 'received' && !port.rcvdInfoWhile.running ? 'AGED' : undefined;
}

const ENTER: Actions<State> = {
  AGED(port, bridge) {
    port.infoIs = 'aged';
    bridge.reselect = true;
  },
  UPDATE(port, bridge) {
    const designatedPriority = bridge.offerOn(port);
    port.proposing = port.proposed = port.agree = false;
    port.agreed &&= betterorsameInfo(port, bridge, 'mine', designatedPriority);
    port.synced &&= port.agreed;
    // The standard leaves these ports open. But a root port that turns designated faces one that still
    // forwards, and word of a lost root may come back round. The second is worth only a quick handshake.
    const rootLost = designatedPriority.rootId > port.portPriority.rootId;
    if (port.role === 'root' || (rootLost && port.sendRSTP && port.config.pointToPoint)) port.sync = true;
    port.portPriority = designatedPriority;
    port.portTimes = bridge.designatedTimes;
    port.updtInfo = false;
    port.infoIs = 'mine';
    port.newInfo = true;
  },
  RECEIVE(port, bridge) {
    const message = port.rcvdMsg!;
    port.rcvdMsg = undefined;
    // 802.1D-2004 has no way to rcvdTcn. 802.1Q sets it here.
    if (message.kind === 'tcn') port.rcvdTcn = true;
    else ON_RECEIVE[rcvInfo(port, message, bridge)](port, message, bridge);
  },
};

const ON_RECEIVE: Record<RcvdInfo, (port: RstpPort, message: Message, bridge: RapidTree) => void> = {
  SUPERIOR_DESIGNATED(port, message, bridge) {
    port.agreed = port.proposing = false;
    recordProposal(port, message);
    setTcFlags(port, message);
    port.agree &&= betterorsameInfo(port, bridge, 'received', message.vector);
    recordAgreement(port, message, bridge);
    port.synced &&= port.agreed;
    port.portPriority = message.vector;
    port.portTimes = boundedTimes(message.times);
    updtRcvdInfoWhile(port);
    // Word of this bridge as the root under a priority that it no longer has would count to infinity.
    const { rootId } = message.vector;
    if (rootId !== bridge.config.id && sameBridge(rootId, bridge.config.id)) port.rcvdInfoWhile.stop();
    port.infoIs = 'received';
    bridge.reselect = true;
  },
  REPEATED_DESIGNATED(port, message, bridge) {
    recordProposal(port, message);
    setTcFlags(port, message);
    recordAgreement(port, message, bridge);
    updtRcvdInfoWhile(port);
  },
  INFERIOR_DESIGNATED(port, message, bridge) {
    recordDispute(port, message);
    bridge.noteRival(port, message.vector);
    // The sender has missed this port's BPDUs. Answering saves it the wait for the next hello.
    if (port.infoIs === 'mine') port.newInfo = true;
  },
  NOT_DESIGNATED(port, message, bridge) {
    recordAgreement(port, message, bridge);
    setTcFlags(port, message);
    bridge.noteRival(port, message.vector);
  },
  // The port whose word is held is designated no longer. The standard would keep that word until it ages.
  WITHDRAWN(port) {
    port.rcvdInfoWhile.stop();
  },
  OTHER() {},
};

/** 17.21.8. */
function rcvInfo(port: RstpPort, message: Message, bridge: RapidTree): RcvdInfo {
  // A port that holds nothing takes any claim. Role selection then weighs it against the port's own.
  if (port.infoIs === 'aged') return conveysDesignated(message) ? 'SUPERIOR_DESIGNATED' : 'OTHER';
  const order = bridge.compare(message.vector, port.portPriority);
  if (!conveysDesignated(message)) {
    if (port.heard && sameSender(message.vector, port.heard) && namesSender(port, message))
      return 'WITHDRAWN';
    return order >= 0 ? 'NOT_DESIGNATED' : 'OTHER';
  }
  if (order === 0) {
    const repeated = sameTimes(boundedTimes(message.times), port.portTimes);
    return repeated ? 'REPEATED_DESIGNATED' : 'SUPERIOR_DESIGNATED';
  }
  // 17.6: worse news counts as superior if it comes from the port whose word is held.
  return order < 0 || isPresumed(port.portPriority) || sameSender(message.vector, port.portPriority)
    ? 'SUPERIOR_DESIGNATED'
    : 'INFERIOR_DESIGNATED';
}

/** To RSTP, a region's bridges all bear its root's ID. On a shared link, their port numbers may be alike too. */
function namesSender({ config }: RstpPort, message: Message): boolean {
  return config.pointToPoint || !isMstBpdu(message) || message.mst.bridgeId === message.vector.bridgeId;
}

/** 17.21.1. */
function betterorsameInfo(
  port: RstpPort,
  bridge: RapidTree,
  newInfoIs: RstpPort['infoIs'],
  vector: Vector,
): boolean {
  return port.infoIs === newInfoIs && bridge.compare(vector, port.portPriority) <= 0;
}

/** 17.21.9. */
function recordAgreement(port: RstpPort, message: Message, bridge: RapidTree): void {
  port.agreed = agreesTo(port, message, bridge);
  if (port.agreed) port.proposing = false;
}

/**
 * An agreement does not say which proposal it answers. The standard takes any that is no better than
 * the port's vector. One under another root, or from this bridge at another cost, is surely an old one.
 */
export function agreesTo({ config, portPriority }: RstpPort, message: Message, bridge: RapidTree): boolean {
  if (!config.pointToPoint || message.kind !== 'rst' || !message.agreement) return false;
  const { vector } = message;
  const { rootId, bridgeId, portId } = portPriority;
  if (vector.rootId !== rootId) return false;
  return (
    !sameBridge(vector.bridgeId, bridgeId) ||
    bridge.compare({ ...vector, bridgeId, portId }, portPriority) === 0
  );
}

/** 17.21.10, as 802.1Q corrects it. The sender is opening its port, so it cannot be hearing this one. */
function recordDispute(port: RstpPort, message: Message): void {
  if (message.kind !== 'rst' || !message.learning) return;
  port.disputed = true;
  port.agreed = false;
}

/** 17.21.11. */
function recordProposal(port: RstpPort, message: Message): void {
  if (message.kind === 'rst' && message.role === 'designated' && message.proposal) port.proposed = true;
}

/** 17.21.17. */
function setTcFlags(port: RstpPort, message: Message): void {
  if (message.topologyChange) port.rcvdTc = true;
  if (message.kind === 'config' && message.topologyChangeAck) port.rcvdTcAck = true;
}

/** 17.21.23. */
function updtRcvdInfoWhile(port: RstpPort): void {
  port.rcvdInfoWhile.start(lifetimeS(port.portTimes), port.rcvdMsgAgeMs);
}

export const portInformation = machine(next, ENTER);

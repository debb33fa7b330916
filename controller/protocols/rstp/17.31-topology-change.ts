// 17.31: Topology Change. A port that starts to forward makes every bridge forget what it has
// learned on its other non-edge ports.
import type { RapidTree } from './bridge.js';
import { type Actions, machine } from './machine.js';
import type { RstpPort } from './port.js';

type State =
  'INACTIVE' | 'LEARNING' | 'DETECTED' | 'NOTIFIED_TCN' | 'NOTIFIED_TC' | 'PROPAGATING' | 'ACKNOWLEDGED';

function next(port: RstpPort): State | undefined {
  const inTree = port.role === 'root' || port.role === 'designated' || port.role === 'master';
  switch (port.topologyChangeState) {
    case 'INACTIVE':
      return port.learn ? 'LEARNING' : undefined;
    case 'LEARNING':
      if (port.rcvdTc || port.rcvdTcn || port.rcvdTcAck || port.tcProp) return 'LEARNING';
      if (inTree) return port.forward && !port.operEdge ? 'DETECTED' : undefined;
      return port.learn || port.learning ? undefined : 'INACTIVE';
    case 'ACTIVE':
      // In the standard a port stays here while it discards, so its opening again is no change. But the
      // tree may have grown round it meanwhile, as in a dispute, and addresses would keep to that path.
      if (!inTree || port.operEdge || !port.forward) return 'LEARNING';
      if (port.rcvdTcn) return 'NOTIFIED_TCN';
      if (port.rcvdTc) return 'NOTIFIED_TC';
      if (port.tcProp) return 'PROPAGATING';
      return port.rcvdTcAck ? 'ACKNOWLEDGED' : undefined;
  }
}

const ENTER: Actions<State> = {
  // No fdbFlush: the dataplane forgets a port's addresses when it stops learning.
  INACTIVE(port) {
    port.topologyChangeState = 'INACTIVE';
    port.tcWhile.stop();
    port.tcAck = false;
  },
  LEARNING(port) {
    port.topologyChangeState = 'LEARNING';
    port.rcvdTc = port.rcvdTcn = port.rcvdTcAck = port.tcProp = false;
  },
  DETECTED(port, bridge) {
    port.topologyChangeState = 'ACTIVE';
    newTcWhile(port, bridge);
    setTcPropTree(port, bridge);
    port.newInfo = true;
  },
  NOTIFIED_TCN(port, bridge) {
    newTcWhile(port, bridge);
    if (port.role === 'designated') port.newInfo = true;
    ENTER.NOTIFIED_TC(port, bridge);
  },
  NOTIFIED_TC(port, bridge) {
    port.rcvdTcn = port.rcvdTc = false;
    if (port.role === 'designated') port.tcAck = true;
    setTcPropTree(port, bridge);
  },
  PROPAGATING(port, bridge) {
    newTcWhile(port, bridge);
    bridge.outbox.flush(port.number);
    port.tcProp = false;
  },
  ACKNOWLEDGED(port) {
    port.tcWhile.stop();
    port.rcvdTcAck = false;
  },
};

/** 17.21.7. An STP neighbour is told at once too, where the standard waits for the next hello. */
function newTcWhile(port: RstpPort, bridge: RapidTree): void {
  if (port.tcWhile.running) return;
  const { helloS, maxAgeS, forwardDelayS } = bridge.designatedTimes;
  port.tcWhile.start(port.sendRSTP ? helloS + 1 : maxAgeS + forwardDelayS);
  port.newInfo = true;
}

/** 17.21.18. */
function setTcPropTree(port: RstpPort, bridge: RapidTree): void {
  for (const other of bridge.ports) if (other !== port) other.tcProp = true;
}

export const topologyChange = machine(next, ENTER);

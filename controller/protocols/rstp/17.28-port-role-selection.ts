// 17.28: Port Role Selection, which is updtRolesTree (17.21.25) whenever `reselect` is set.
import type { BpduTimes } from '../../../wire/bpdu.js';
import { compareVectors, roleOf } from '../common/election.js';
import { bridgeTimes, sameTimes } from '../ieee/times.js';
import type { RstpBridge } from './bridge.js';
import type { RstpPort } from './port.js';

export function portRoleSelection(bridge: RstpBridge): void {
  bridge.elect();
  bridge.designatedTimes = designatedTimes(bridge);
  for (const port of bridge.ports) {
    port.selectedRole = roleOf(bridge.election, port);
    port.updtInfo = port.selectedRole === 'designated' && !isUpToDate(port, bridge);
  }
}

function designatedTimes({ config, rootPort }: RstpBridge): BpduTimes {
  const own = bridgeTimes(config);
  if (!rootPort) return own;
  const { messageAgeS, maxAgeS, forwardDelayS } = rootPort.portTimes;
  return { messageAgeS: Math.round(messageAgeS + 1), maxAgeS, helloS: own.helloS, forwardDelayS };
}

function isUpToDate(port: RstpPort, bridge: RstpBridge): boolean {
  return (
    port.infoIs === 'mine' &&
    compareVectors(port.portPriority, bridge.offerOn(port)) === 0 &&
    sameTimes(port.portTimes, bridge.designatedTimes)
  );
}

// 17.28: Port Role Selection, which is updtRolesTree (17.21.25) whenever `reselect` is set.
import { sameTimes } from '../ieee/times.js';
import type { RapidTree } from './bridge.js';
import type { RstpPort } from './port.js';

export function portRoleSelection(bridge: RapidTree): void {
  bridge.elect();
  bridge.designatedTimes = bridge.rootTimes();
  for (const port of bridge.ports) {
    port.selectedRole = bridge.roleOf(port);
    port.updtInfo = port.selectedRole === 'designated' && !isUpToDate(port, bridge);
  }
}

function isUpToDate(port: RstpPort, bridge: RapidTree): boolean {
  return (
    port.infoIs === 'mine' &&
    bridge.compare(port.portPriority, bridge.offerOn(port)) === 0 &&
    sameTimes(port.portTimes, bridge.designatedTimes)
  );
}

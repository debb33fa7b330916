// The order in which the state machines run.
import { portProtocolMigration } from './17.24-port-protocol-migration.js';
import { bridgeDetection } from './17.25-bridge-detection.js';
import { portTransmit } from './17.26-port-transmit.js';
import { portInformation } from './17.27-port-information.js';
import { portRoleSelection } from './17.28-port-role-selection.js';
import { portRoleTransitions } from './17.29-port-role-transitions.js';
import { portStateTransition } from './17.30-port-state-transition.js';
import { topologyChange } from './17.31-topology-change.js';
import type { RstpBridge } from './bridge.js';

// Roles are selected and information is updated before any port acts on them. So the condition
// `selected && !updtInfo`, which qualifies every transition of 17.26 and 17.29, always holds there.
export function run(bridge: RstpBridge): void {
  const { ports } = bridge;
  for (const port of ports) {
    portProtocolMigration(port, bridge);
    portInformation(port, bridge);
  }
  if (bridge.reselect) {
    portRoleSelection(bridge);
    for (const port of ports) portInformation(port, bridge);
  }
  for (let moved = true; moved;) {
    moved = false;
    for (const port of ports) {
      if (bridgeDetection(port, bridge)) moved = true;
      if (portRoleTransitions(port, bridge)) moved = true;
      if (portStateTransition(port, bridge)) moved = true;
      if (topologyChange(port, bridge)) moved = true;
    }
  }
  for (const port of ports) portTransmit(port, bridge);
}

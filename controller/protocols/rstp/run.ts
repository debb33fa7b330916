// The order in which the state machines run.
import { portProtocolMigration } from './17.24-port-protocol-migration.js';
import { bridgeDetection } from './17.25-bridge-detection.js';
import { portTransmit } from './17.26-port-transmit.js';
import { portInformation } from './17.27-port-information.js';
import { portRoleSelection } from './17.28-port-role-selection.js';
import { portRoleTransitions } from './17.29-port-role-transitions.js';
import { portStateTransition } from './17.30-port-state-transition.js';
import { topologyChange } from './17.31-topology-change.js';
import type { RapidTree } from './bridge.js';
import type { RstpPort } from './port.js';

// Roles are selected and information is updated before any port acts on them. So the condition
// `selected && !updtInfo`, which qualifies every transition of 17.26 and 17.29, always holds there.
export function run(bridge: RapidTree): void {
  for (const port of bridge.ports) portProtocolMigration(port, bridge);
  selectRoles(bridge);
  untilAtRest(bridge, actOnRole);
  for (const port of bridge.ports) portTransmit(port, bridge);
}

export function selectRoles(bridge: RapidTree): void {
  for (const port of bridge.ports) portInformation(port, bridge);
  if (!bridge.reselect) return;
  portRoleSelection(bridge);
  for (const port of bridge.ports) portInformation(port, bridge);
}

/** Runs a port's machines that follow from its role, and says whether any moved. */
export function actOnRole(port: RstpPort, bridge: RapidTree): boolean {
  let moved = bridgeDetection(port, bridge);
  if (portRoleTransitions(port, bridge)) moved = true;
  if (portStateTransition(port, bridge)) moved = true;
  return topologyChange(port, bridge) || moved;
}

export function untilAtRest<T extends RapidTree>(
  bridge: T,
  step: (port: T['ports'][number], bridge: T) => boolean,
): void {
  for (let moved = true; moved;) {
    moved = false;
    for (const port of bridge.ports) if (step(port, bridge)) moved = true;
  }
}

// 17.29: Port Role Transitions. This file takes a port from one role to another. What it does
// within a role is in 17.29.2 to 17.29.4, as the standard divides its diagram.
import { rootPort } from './17.29.2-root-port.js';
import { designatedPort } from './17.29.3-designated-port.js';
import { alternatePort } from './17.29.4-alternate-port.js';
import type { RapidTree } from './bridge.js';
import type { RstpPort } from './port.js';

export function portRoleTransitions(port: RstpPort, bridge: RapidTree): boolean {
  if (port.role !== port.selectedRole) {
    leaveRole(port, bridge);
    enterRole(port);
    return true;
  }
  if (port.role === 'root') return rootPort(port, bridge);
  return port.role === 'designated' ? designatedPort(port, bridge) : alternatePort(port, bridge);
}

/** Each role sets some timers back at every tick. That comes to starting them when the role ends. */
function leaveRole(port: RstpPort, bridge: RapidTree): void {
  const { maxAgeS, helloS, forwardDelayS } = bridge.designatedTimes;
  if (port.role === 'disabled') port.fdWhile.start(maxAgeS);
  if (port.role === 'root') port.rrWhile.start(forwardDelayS);
  if (port.role === 'alternate' || port.role === 'backup') port.fdWhile.start(bridge.forwardDelay(port));
  if (port.role === 'backup') port.rbWhile.start(2 * helloS);
}

/** ROOT_PORT, DESIGNATED_PORT or BLOCK_PORT. */
function enterRole(port: RstpPort): void {
  port.role = port.selectedRole;
  if (port.role === 'root') port.rrWhile.hold();
  else if (port.role !== 'designated') port.learn = port.forward = false;
}

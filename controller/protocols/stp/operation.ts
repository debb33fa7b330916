// 8.7: the operation of the protocol, on BPDUs received and timers that expire.
import type { Bpdu, ConfigBpdu } from '../../../wire/bpdu.js';
import { compareVectors, roleOf } from '../common/election.js';
import type { StpBridge } from './bridge.js';
import type { StpPort } from './port.js';
import { transmit } from './transmit.js';

export function receive(port: StpPort, bpdu: Bpdu, bridge: StpBridge): void {
  if (port.operEdge) {
    // It opened on the promise that no bridge was there, so now it waits like any other port.
    port.operEdge = false;
    port.enter('listening', bridge.times.forwardDelayS);
  }
  // An RST BPDU is of a type that STP does not know. Its sender falls back on hearing this bridge.
  if (bpdu.kind === 'config') receivedConfigBpdu(port, bpdu, bridge);
  else if (bpdu.kind === 'tcn') receivedTcnBpdu(port, bridge);
}

/** 8.7.2. */
export function receivedTcnBpdu(port: StpPort, bridge: StpBridge): void {
  if (port.role !== 'designated') return;
  bridge.topologyChange.detect();
  port.topologyChangeAcknowledge = port.configPending = true;
}

/** 8.6.7 and 8.6.11: configuration update, then port state selection. */
export function update(bridge: StpBridge): void {
  const wasRoot = bridge.election.rootPort === 0;
  const oldRootId = bridge.election.rootId;
  bridge.elect();
  for (const port of bridge.ports) selectState(port, bridge);
  if (bridge.rootPort) {
    bridge.helloTimer.stop();
    if (wasRoot) bridge.topologyChange.ceasedToBeRoot();
  } else {
    if (!wasRoot) bridge.topologyChange.detect();
    if (!bridge.helloTimer.running || oldRootId !== bridge.config.id) hello(bridge);
  }
}

export function run(bridge: StpBridge): void {
  for (const port of bridge.ports) {
    // 8.7.4.
    if (!port.messageAgeTimer.takeExpiry()) continue;
    port.becomeDesignated();
    bridge.reselect = true;
  }
  if (bridge.reselect) update(bridge);
  if (bridge.helloTimer.takeExpiry()) hello(bridge);
  const { forwardDelayS } = bridge.times;
  for (const port of bridge.ports) {
    port.forwardDelayTimer.setLength(forwardDelayS);
    if (port.forwardDelayTimer.takeExpiry()) forwardDelayTimerExpiry(port, bridge);
  }
  bridge.topologyChange.run(forwardDelayS);
  for (const port of bridge.ports) transmit(port, bridge);
}

/** 8.7.1. */
function receivedConfigBpdu(port: StpPort, bpdu: ConfigBpdu, bridge: StpBridge): void {
  if (!bridge.supersedesPortInfo(port, bpdu.vector)) {
    // 8.6.5: reply.
    if (port.role === 'designated') port.configPending = true;
    bridge.noteRival(port, bpdu.vector);
    return;
  }
  const repeated = port.heard && compareVectors(port.heard, bpdu.vector) === 0;
  port.record(bpdu, 0);
  if (!repeated) update(bridge);
  if (port !== bridge.rootPort) return;
  configBpduGeneration(bridge);
  if (bpdu.topologyChangeAck) bridge.topologyChange.acknowledged();
}

/** 8.7.3. */
function hello(bridge: StpBridge): void {
  configBpduGeneration(bridge);
  bridge.helloTimer.start(bridge.config.helloS);
}

/** 8.6.4. */
function configBpduGeneration(bridge: StpBridge): void {
  for (const port of bridge.ports) if (port.role === 'designated') port.configPending = true;
}

function selectState(port: StpPort, bridge: StpBridge): void {
  port.role = roleOf(bridge.election, port);
  if (port.role === 'designated') port.becomeDesignated();
  else port.configPending = port.topologyChangeAcknowledge = false;
  if (port.role === 'root' || port.role === 'designated') {
    port.makeForwarding(bridge.times.forwardDelayS);
  } else {
    // 8.6.13: make blocking.
    if (port.learns) bridge.topologyChange.detect();
    port.enter('blocking');
  }
}

/** 8.7.5. */
function forwardDelayTimerExpiry(port: StpPort, bridge: StpBridge): void {
  port.enter(port.state === 'listening' ? 'learning' : 'forwarding', bridge.times.forwardDelayS);
  if (port.state === 'forwarding' && bridge.ports.some(({ role }) => role === 'designated')) {
    bridge.topologyChange.detect();
  }
}

// Starting from a snapshot: ports keep their states, and the last BPDUs are recorded with their ages.
import { LEASE_MS } from '../../../proto/model.js';
import type { ConfigBpdu } from '../../../wire/bpdu.js';
import { type HeardBpdu, type RestartInfo, presumedVector } from '../ieee/restart.js';
import type { StpBridge } from './bridge.js';
import { receivedTcnBpdu, update } from './operation.js';
import type { StpPort } from './port.js';

export function restart(bridge: StpBridge, { root, heard }: RestartInfo): void {
  for (const { port: number, bpdu, ageMs } of heard) {
    const port = bridge.port(number);
    if (port && bpdu.kind === 'config') replay(port, bridge, bpdu, ageMs);
  }
  if (root) {
    bridge.election = { ...bridge.election, ...root };
    // How long a port has listened or learned is not known, so it starts that state again.
    for (const port of bridge.ports) {
      const { state } = port.config;
      if (state !== 'disabled') port.enter(state, bridge.config.forwardDelayS);
    }
    const rootPort = bridge.port(root.rootPort);
    if (rootPort && !heard.some(({ port, bpdu }) => port === root.rootPort && bpdu.kind === 'config')) {
      rootPort.record(bridge.plainBpdu(presumedVector(root, rootPort.cost)), 0);
    }
  }
  update(bridge);
  if (root) resumeTopologyChange(bridge, heard);
}

function replay(port: StpPort, bridge: StpBridge, bpdu: ConfigBpdu, ageMs: number): void {
  const fresh = bpdu.times.messageAgeS + ageMs / 1000 < bpdu.times.maxAgeS;
  if (fresh && bridge.supersedesPortInfo(port, bpdu.vector)) port.record(bpdu, ageMs);
  if (port.config.role === 'designated') bridge.noteRival(port, bpdu.vector);
}

/** The root goes on announcing a change for the time that is left. Others pass on only what may be news. */
function resumeTopologyChange(bridge: StpBridge, heard: readonly HeardBpdu[]): void {
  for (const { port: number, bpdu, ageMs } of heard) {
    const port = bridge.port(number);
    if (bpdu.kind !== 'tcn' || port?.role !== 'designated') continue;
    if (ageMs <= LEASE_MS) receivedTcnBpdu(port, bridge);
    else if (!bridge.rootPort) bridge.topologyChange.detect(ageMs);
  }
}

// 17.26: Port Transmit. It runs last, so one BPDU tells the outcome of a whole step.
import type { RapidTree } from './bridge.js';
import { type Actions, machine } from './machine.js';
import type { RstpPort } from './port.js';

type State = 'TRANSMIT_PERIODIC' | 'TRANSMIT_NEW_INFO';

/** 17.13.12. */
const TX_HOLD_COUNT = 6;
const TX_COUNT_STEP_MS = 1000;

function next(port: RstpPort): State | undefined {
  const { speaksRegularly } = port;
  // An STP neighbour has no use for an agreement, and would take the TCN sent for one as a change.
  if (port.newInfo && (port.sendRSTP || speaksRegularly)) {
    return port.txHoldWhile.running ? undefined : 'TRANSMIT_NEW_INFO';
  }
  return speaksRegularly && !port.helloWhen.running ? 'TRANSMIT_PERIODIC' : undefined;
}

const ENTER: Actions<State> = {
  // Not counted: at a hello time of 1 s, txCount would never fall, and news would always have to wait.
  TRANSMIT_PERIODIC: transmit,
  TRANSMIT_NEW_INFO(port, bridge) {
    transmit(port, bridge);
    port.txCountClearsMs = Math.max(port.txCountClearsMs, bridge.nowMs) + TX_COUNT_STEP_MS;
    const holdMs = port.txCountClearsMs - bridge.nowMs - (TX_HOLD_COUNT - 1) * TX_COUNT_STEP_MS;
    port.txHoldWhile.start(holdMs / 1000);
  },
};

function transmit(port: RstpPort, bridge: RapidTree): void {
  if (port.sendRSTP) txRstp(port, bridge);
  else if (port.role === 'designated') txConfig(port, bridge);
  else bridge.send(port, { kind: 'tcn' });
  port.newInfo = port.tcAck = false;
  port.helloWhen.start(bridge.config.helloS);
}

/** 17.21.19. */
function txConfig(port: RstpPort, bridge: RapidTree): void {
  bridge.send(port, {
    kind: 'config',
    vector: bridge.offerOn(port),
    times: bridge.designatedTimes,
    topologyChange: port.tcWhile.running,
    topologyChangeAck: port.tcAck,
  });
}

/** 17.21.20. */
function txRstp(port: RstpPort, bridge: RapidTree): void {
  bridge.send(port, {
    kind: 'rst',
    vector: bridge.offerOn(port),
    times: bridge.designatedTimes,
    ...port.flags,
  });
}

export const portTransmit = machine(next, ENTER);

// 8.6.1 and 8.6.6: sending what is pending, at most once per hold time on a port.
import { advertisedHelloS } from '../ieee/times.js';
import type { StpBridge } from './bridge.js';
import type { StpPort } from './port.js';

/** Table 8-3. */
const HOLD_TIME_S = 1;
/** The least that the field can hold, as in Linux. The time spent in this bridge is measured, not guessed. */
const MESSAGE_AGE_INCREMENT_S = 1 / 256;

export function transmit(port: StpPort, bridge: StpBridge): void {
  if (port.holdTimer.running) return;
  if (port.configPending) {
    transmitConfig(port, bridge);
  } else if (port === bridge.rootPort && bridge.topologyChange.tcnPending) {
    bridge.topologyChange.tcnPending = false;
    bridge.send(port, { kind: 'tcn' });
    port.holdTimer.start(HOLD_TIME_S);
  }
}

function transmitConfig(port: StpPort, bridge: StpBridge): void {
  const { rootPort, times } = bridge;
  const messageAgeS = rootPort ? rootPort.messageAgeTimer.elapsedS + MESSAGE_AGE_INCREMENT_S : 0;
  if (messageAgeS >= times.maxAgeS) return;
  bridge.send(port, {
    kind: 'config',
    vector: bridge.offerOn(port),
    times: { ...times, messageAgeS, helloS: advertisedHelloS(times.helloS) },
    topologyChange: bridge.topologyChange.inProgress,
    topologyChangeAck: port.topologyChangeAcknowledge,
  });
  port.configPending = port.topologyChangeAcknowledge = false;
  port.holdTimer.start(HOLD_TIME_S);
}

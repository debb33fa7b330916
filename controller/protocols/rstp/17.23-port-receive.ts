// 17.23: Port Receive. Every BPDU is dealt with before the next, so only the state RECEIVE is left.
import type { Bpdu } from '../../../wire/bpdu.js';
import type { RstpPort } from './port.js';

export function portReceive(port: RstpPort, bpdu: Bpdu): void {
  updtBPDUVersion(port, bpdu);
  port.operEdge = false;
  // In place of restarting edgeDelayWhile: see 17.25.
  port.heardBridge = true;
  port.rcvdMsg = bpdu;
  port.rcvdMsgAgeMs = 0;
}

/** 17.21.22. */
function updtBPDUVersion(port: RstpPort, bpdu: Bpdu): void {
  if (bpdu.kind === 'rst') port.rcvdRSTP = true;
  else port.rcvdSTP = true;
}

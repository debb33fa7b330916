// PSTP, the Poli course's spanning tree, made safe against failures with no change to its wire format.
//
// A bridge runs the usual election over the best claim heard on each port (segment.ts). A port blocks
// whenever its role changes, and a designated one also whenever the bridge's path gets worse; it then
// waits until the neighbours must know (hold-down.ts). That alone keeps loops out. root-history.ts ends
// the word of a dead root, and tcn.ts makes bridges forget addresses that have moved. Only an alternate
// port that replaces a lost root port opens sooner (stand-in.ts).
import type { Protocol } from '../../controller.js';
import { startOnSnapshot } from '../common/start.js';
import { NAME, PstpBridge } from './bridge.js';

const pstp: Protocol = {
  name: NAME,
  create: () => startOnSnapshot((snapshot, nowMs) => new PstpBridge(snapshot, nowMs)),
};
export default pstp;

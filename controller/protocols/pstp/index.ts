// PSTP, the Poli course's spanning tree, made safe against failures with no change to its wire format.
//
// A bridge runs the usual election over the best claim heard on each port (segment.ts). A port blocks
// whenever its role changes, and a designated one also whenever the bridge's path gets worse; it then
// waits until the neighbours must know (hold-down.ts). That alone keeps loops out. root-history.ts ends
// the word of a dead root, and notice.ts makes bridges forget addresses that have moved.
import type { Controller, Protocol } from '../../controller.js';
import { NAME, PstpBridge } from './bridge.js';

function create(): Controller {
  let bridge: PstpBridge | undefined;
  return {
    handle(event, nowMs) {
      if (event.type === 'snapshot') bridge = new PstpBridge(event.snapshot, nowMs);
      if (!bridge) throw new Error('the first event must be a snapshot');
      return bridge.handle(event, nowMs);
    },
  };
}

const pstp: Protocol = { name: NAME, create };
export default pstp;

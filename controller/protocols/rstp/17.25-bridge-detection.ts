// 17.25: Bridge Detection. A port whose proposals nobody answers leads to hosts alone.
// Port Receive takes it back to NOT_EDGE.
import { machine } from './machine.js';
import type { RstpPort } from './port.js';

// The standard lets a port become an edge port again when its bridge falls silent. Here it must never
// have heard one: an edge port outlives the lease and skips learning, in which a dispute would stop it.
function next(port: RstpPort): 'EDGE' | undefined {
  if (port.operEdge || port.heardBridge || !port.config.autoEdge) return undefined;
  return port.proposing && port.sendRSTP && !port.edgeDelayWhile.running ? 'EDGE' : undefined;
}

export const bridgeDetection = machine(next, {
  EDGE(port) {
    port.operEdge = true;
    // A bridge that hears this port but cannot be heard must learn at once that it is open.
    port.newInfo = true;
  },
});

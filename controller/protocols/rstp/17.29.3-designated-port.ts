// 17.29.3: a designated port. It proposes, and forwards on an agreement, as an edge port, or when
// its timer has run out twice.
import { type Actions, machine } from './machine.js';
import { MIGRATE_TIME_S, type RstpPort } from './port.js';

type State = `DESIGNATED_${'PROPOSE' | 'SYNCED' | 'RETIRED' | 'DISCARD' | 'LEARN' | 'FORWARD'}`;

function next(port: RstpPort): State | undefined {
  const { agreed, operEdge, sync, synced } = port;
  if (!port.forward && !agreed && !port.proposing && !operEdge) return 'DESIGNATED_PROPOSE';
  const discarding = !port.learning && !port.forwarding;
  if (synced ? sync : discarding || agreed || operEdge) return 'DESIGNATED_SYNCED';
  if (port.reRoot && !port.rrWhile.running) return 'DESIGNATED_RETIRED';
  // With those two ruled out, `sync` implies `!synced`, and `reRoot` implies `rrWhile != 0`.
  const mustWait = sync || port.reRoot;
  if ((mustWait || port.disputed) && !operEdge && (port.learn || port.forward)) return 'DESIGNATED_DISCARD';
  if (port.forward || mustWait || (port.fdWhile.running && !agreed && !operEdge)) return undefined;
  if (!port.learn) return 'DESIGNATED_LEARN';
  return port.mayForward ? 'DESIGNATED_FORWARD' : undefined;
}

const ENTER: Actions<State> = {
  DESIGNATED_PROPOSE(port, bridge) {
    port.proposing = port.newInfo = true;
    port.edgeDelayWhile.start(port.config.pointToPoint ? MIGRATE_TIME_S : bridge.designatedTimes.maxAgeS);
  },
  DESIGNATED_SYNCED(port) {
    port.rrWhile.stop();
    port.synced = true;
    port.sync = false;
  },
  DESIGNATED_RETIRED(port) {
    port.reRoot = false;
  },
  DESIGNATED_DISCARD(port, bridge) {
    port.learn = port.forward = port.disputed = false;
    port.fdWhile.start(bridge.forwardDelay(port));
  },
  DESIGNATED_LEARN(port, bridge) {
    port.learn = true;
    port.fdWhile.start(bridge.forwardDelay(port));
  },
  DESIGNATED_FORWARD(port) {
    port.forward = true;
    port.fdWhile.stop();
    port.agreed = port.sendRSTP;
  },
};

export const designatedPort = machine(next, ENTER);

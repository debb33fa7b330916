// 17.29.4: an alternate or backup port. It discards, and agrees so that the other end may forward.
import type { RapidTree } from './bridge.js';
import { type Actions, machine } from './machine.js';
import type { RstpPort } from './port.js';

type State = 'ALTERNATE_PORT' | 'ALTERNATE_PROPOSED' | 'ALTERNATE_AGREED';

function next(port: RstpPort, bridge: RapidTree): State | undefined {
  if (port.learning || port.forwarding) return undefined;
  if (port.sync || port.reRoot || !port.synced || port.rrWhile.running) return 'ALTERNATE_PORT';
  if (port.proposed) return port.agree ? 'ALTERNATE_AGREED' : 'ALTERNATE_PROPOSED';
  return !port.agree && bridge.allSynced() ? 'ALTERNATE_AGREED' : undefined;
}

const ENTER: Actions<State> = {
  ALTERNATE_PORT(port) {
    port.synced = true;
    port.rrWhile.stop();
    port.sync = port.reRoot = false;
  },
  ALTERNATE_PROPOSED(port, bridge) {
    bridge.setSyncTree();
    port.proposed = false;
  },
  ALTERNATE_AGREED(port) {
    port.proposed = false;
    port.agree = port.newInfo = true;
  },
};

export const alternatePort = machine(next, ENTER);

// 17.29.2: the root port. It agrees once the other ports are in step, and forwards as soon as
// no recent root port still does.
import type { RapidTree } from './bridge.js';
import { type Actions, machine } from './machine.js';
import type { RstpPort } from './port.js';

type State = 'ROOT_PROPOSED' | 'ROOT_AGREED' | 'REROOT' | 'REROOTED' | 'ROOT_LEARN' | 'ROOT_FORWARD';

function next(port: RstpPort, bridge: RapidTree): State | undefined {
  if (port.proposed) return port.agree ? 'ROOT_AGREED' : 'ROOT_PROPOSED';
  if (!port.agree && bridge.allSynced()) return 'ROOT_AGREED';
  if (port.forward) return port.reRoot ? 'REROOTED' : undefined;
  if (!port.reRoot) return 'REROOT';
  if (port.fdWhile.running && (port.rbWhile.running || !bridge.reRooted(port))) return undefined;
  if (!port.learn) return 'ROOT_LEARN';
  return port.mayForward ? 'ROOT_FORWARD' : undefined;
}

const ENTER: Actions<State> = {
  ROOT_PROPOSED(port, bridge) {
    bridge.setSyncTree();
    port.proposed = false;
  },
  ROOT_AGREED(port) {
    port.proposed = port.sync = false;
    port.agree = port.newInfo = true;
  },
  REROOT(_, bridge) {
    for (const port of bridge.ports) port.reRoot = true;
  },
  REROOTED(port) {
    port.reRoot = false;
  },
  ROOT_LEARN(port, bridge) {
    port.fdWhile.start(bridge.forwardDelay(port));
    port.learn = true;
  },
  ROOT_FORWARD(port) {
    port.fdWhile.stop();
    port.forward = true;
  },
};

export const rootPort = machine(next, ENTER);

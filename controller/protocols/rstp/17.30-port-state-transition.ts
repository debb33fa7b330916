// 17.30: Port State Transition. The dataplane applies a step's commands whole, so a state counts
// as in force as soon as it is chosen.
import { type Actions, machine } from './machine.js';
import type { RstpPort } from './port.js';

type State = 'DISCARDING' | 'LEARNING' | 'FORWARDING';

function next(port: RstpPort): State | undefined {
  if (port.forwarding) return port.forward ? undefined : 'DISCARDING';
  if (!port.learning) return port.learn ? 'LEARNING' : undefined;
  if (!port.learn) return 'DISCARDING';
  return port.forward ? 'FORWARDING' : undefined;
}

const ENTER: Actions<State> = {
  DISCARDING(port) {
    port.learning = port.forwarding = false;
  },
  LEARNING(port) {
    port.learning = true;
  },
  FORWARDING(port) {
    port.forwarding = true;
  },
};

export const portStateTransition = machine(next, ENTER);

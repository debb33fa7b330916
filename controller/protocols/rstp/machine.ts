// 17.16: the notation of the state diagrams.
import type { RapidTree } from './bridge.js';
import type { RstpPort } from './port.js';

/** The state to enter, if the condition of a transition holds. */
export type Transitions<State> = (port: RstpPort, bridge: RapidTree) => State | undefined;

export type Actions<State extends string> = Record<State, (port: RstpPort, bridge: RapidTree) => void>;

/** Runs one port's machine until it rests, and says whether it moved. */
export type Machine = (port: RstpPort, bridge: RapidTree) => boolean;

export function machine<State extends string>(next: Transitions<State>, enter: Actions<State>): Machine {
  return (port, bridge) => {
    let moved = false;
    for (let state = next(port, bridge); state !== undefined; state = next(port, bridge)) {
      enter[state](port, bridge);
      moved = true;
    }
    return moved;
  };
}

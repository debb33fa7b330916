// An RSTP bridge at rest, for tests to disturb.
import rstp from '../../../dist/controller/protocols/rstp/index.js';
import { agreement, commandsOf, listen, rst, start, UPSTREAM } from './neighbours.js';

export const OTHER_WAY = { bridgeId: UPSTREAM, rootPathCost: 200_000, learning: true, forwarding: true };
export const STEADY = { 1: rst(), 3: rst(OTHER_WAY) };
export const flushed = (mock) => commandsOf(mock, 'flush').map(({ port }) => port);

/** A root port, a designated port, an alternate port and an edge port, at 20 s. */
export function settled(options) {
  const mock = start(rstp, { ports: [{}, {}, {}, { adminEdge: true }], ...options });
  listen(mock, 1, STEADY);
  mock.receive(2, agreement());
  listen(mock, 19, STEADY);
  mock.clear();
  return mock;
}

// Which events RSTP prepares for. A guess fires only if it matches the neighbour's frame byte for byte.
import test from 'ava';
import rstp from '../../../dist/controller/protocols/rstp/index.js';
import { MockDataplane } from '../../../dist/sim/mock/index.js';
import { agreement, DOWNSTREAM, listen, ROOT, rst, UPSTREAM } from './neighbours.js';

const OPEN = { learning: true, forwarding: true };
const OTHER_WAY = { bridgeId: UPSTREAM, rootPathCost: 200_000, times: { messageAgeS: 1 }, ...OPEN };
const CHILD = { rootPathCost: 400_000, times: { messageAgeS: 2 }, ...OPEN };

/** Designated, alternate, root and edge ports, at 20 s. `history` can make a twin of its controller. */
function settled(ports = [{}, {}, {}, { adminEdge: true }]) {
  const controller = rstp.create();
  const history = [];
  const handle = (...args) => (history.push(args), controller.handle(...args));
  const mock = new MockDataplane({ ports }).attach({ name: 'rstp', create: () => ({ handle }) });
  listen(mock, 20, { 3: rst(OPEN), 2: rst(OTHER_WAY), 1: agreement(CHILD) });
  return { mock, history, foresee: () => controller.foresee(mock.nowMs) };
}

const hex = (frame) => Buffer.from(frame).toString('hex');
const guess = (port, frame) => `${port} ${frame ? hex(frame) : 'down'}`;
const guesses = (forecasts) => forecasts.map(({ port, frame }) => guess(port, frame));

const CHANGE = { topologyChange: true };
const CUT_OFF = rst({ rootId: UPSTREAM, proposal: true });

test('it expects lost links, changes and a cut-off neighbour, on the root port first', (t) => {
  t.deepEqual(guesses(settled().foresee().forecasts), [
    guess(3),
    guess(3, rst({ ...OPEN, ...CHANGE })),
    guess(2),
    guess(2, CUT_OFF),
    guess(2, rst({ ...OTHER_WAY, ...CHANGE })),
    guess(1),
    guess(1, agreement({ ...CHILD, ...CHANGE })),
  ]);
});

test('after proposing to a cut-off neighbour, it expects the agreement', (t) => {
  const { next } = settled().foresee().forecasts[3];
  t.deepEqual(guesses(next), [guess(2, agreement({ ...CHILD, ...CHANGE, bridgeId: UPSTREAM }))]);
});

test('after losing its only way to the root, it expects an offer from below, which then opens', (t) => {
  const { mock, foresee } = settled();
  mock.setLink(2, false);
  const { next } = foresee().forecasts[0];
  const offer = { bridgeId: DOWNSTREAM, rootPathCost: 400_000, times: { messageAgeS: 2 } };
  t.deepEqual(guesses(next), [
    guess(1, rst({ ...offer, proposal: true })),
    guess(1, rst({ ...offer, rootPathCost: 200_000, times: { messageAgeS: 1 }, proposal: true })),
  ]);
  t.deepEqual(guesses(next[0].next), [guess(1, rst({ ...offer, ...OPEN, ...CHANGE }))]);
  t.is(mock.root.rootId, ROOT, 'thinking about it changes nothing');
});

test('every forecast is what the controller would really do', (t) => {
  const { mock, history, foresee } = settled();
  const check = (forecasts, before) => {
    for (const { port, frame, commands, next } of forecasts) {
      const event = frame
        ? { type: 'frame', port, frame }
        : { type: 'port', port: { ...mock.port(port), up: false, state: 'disabled' } };
      const twin = rstp.create();
      for (const args of before) twin.handle(...args);
      t.deepEqual(commands, twin.handle(event, mock.nowMs).commands);
      check(next, [...before, [event, mock.nowMs]]);
    }
  };
  check(foresee().forecasts, history);
});

test('forecasts hold until a timer ends that would change an answer', (t) => {
  const { mock, foresee } = settled();
  t.is(foresee().untilMs, Infinity);
  mock.receive(3, rst({ ...OPEN, ...CHANGE }));
  t.is(foresee().untilMs, 23_000);
});

test('nothing is foreseen for the migrate time after a trunk comes up, and its old frame is forgotten', (t) => {
  const { mock, foresee } = settled([{}, { autoEdge: false }, {}]);
  mock.setLink(2, false);
  mock.setLink(2, true);
  t.is(foresee(), undefined);
  mock.advance(3000);
  t.deepEqual(guesses(foresee().forecasts.filter(({ port }) => port === 2)), [guess(2)]);
});

test('no frame is guessed on a shared segment', (t) => {
  const { forecasts } = settled(Array(3).fill({ pointToPoint: false })).foresee();
  t.deepEqual(guesses(forecasts), [guess(3), guess(2), guess(1)]);
});

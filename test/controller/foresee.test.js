// A controller of someone's own that uses `foresee`, in the real runtime and over real gRPC.
import test from 'ava';
import { simulate } from '../../dist/sim/index.js';
import { encodeHpdu } from '../../dist/wire/index.js';
import { listening, start } from '../sim/mock/over-grpc.js';

const FAIL_OVER = [
  { type: 'state', port: 2, state: 'forwarding' },
  { type: 'send', port: 2, frame: encodeHpdu('02:00:00:00:00:01') },
];
const OUTLOOK = { forecasts: [{ port: 1, commands: FAIL_OVER }] };

/** It answers the loss of port 1 with `answer`, whatever it foresaw. `events` are all that it was given. */
function standby(answer, foresee = () => OUTLOOK) {
  const events = [];
  const handle = (event) => {
    events.push(event);
    return { commands: event.type === 'port' && event.port.number === 1 ? answer : [] };
  };
  return { name: 'standby', events, create: () => ({ handle, foresee }) };
}

async function armed(t, protocol) {
  const { mock, target } = await listening(t);
  start(t, target, protocol);
  await mock.until(() => mock.core.control.reflexes.armed);
  return mock;
}

test('a forecast is applied before the controller hears of its event, and is not sent again', async (t) => {
  const extra = { type: 'send', port: 2, frame: encodeHpdu('02:00:00:00:00:02') };
  const protocol = standby([...FAIL_OVER, extra]);
  const mock = await armed(t, protocol);
  mock.setLink(1, false);
  t.deepEqual([mock.port(2).state, protocol.events.length], ['forwarding', 1]);
  await mock.until(() => mock.sent().length > 1);
  t.deepEqual(
    mock.sent().map(({ message }) => message.source),
    ['02:00:00:00:00:01', '02:00:00:00:00:02'],
  );
});

for (const [what, answer] of Object.entries({
  less: FAIL_OVER.slice(1),
  more: [{ type: 'flush', port: 2 }, ...FAIL_OVER],
})) {
  test(`a controller that does ${what} than it foresaw starts again from the switch as it is`, async (t) => {
    const protocol = standby(answer);
    const mock = await armed(t, protocol);
    mock.setLink(1, false);
    const { snapshot } = await mock.until(() => protocol.events[2]);
    t.deepEqual(
      snapshot.ports.map(({ state }) => state),
      ['disabled', 'forwarding'],
    );
    t.is(mock.commands.length, FAIL_OVER.length);
  });
}

test('forecasts are asked for again when their time is up, and withdrawn if there are none', async (t) => {
  const protocol = standby(FAIL_OVER, (nowMs) => (nowMs < 1000 ? { ...OUTLOOK, untilMs: 1000 } : undefined));
  const sim = await simulate('ring:3', { protocol, reflexes: true });
  t.is(sim.run(999).status('s1').reflexesArmed, 1);
  t.is(sim.run(2).status('s1').reflexesArmed, 0);
});

test('a faulty foresee fails its controller, by name', async (t) => {
  for (const [foresee, message] of [
    [async () => OUTLOOK, /must return \{ forecasts/],
    [(nowMs) => ({ ...OUTLOOK, untilMs: nowMs }), /untilMs that is ahead/],
    [() => ({ forecasts: [{ port: 9, commands: [] }] }), /reflex 1: it names port 9/],
    [() => ({ forecasts: [{ port: 1 }] }), /reflex 1: its commands are not an array/],
  ]) {
    const sim = (await simulate('ring:3', { protocol: standby([], foresee), reflexes: true })).run(500);
    t.regex(sim.violations[0].message, /controller standby failed in foresee\(\)/);
    t.regex(sim.violations[0].message, message);
  }
});

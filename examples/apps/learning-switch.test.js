import test from 'ava';
import { MockDataplane } from 'treeswitch/mock';
import { BROADCAST, encodePacket } from 'treeswitch/wire';
import learningSwitch from './learning-switch.js';

const [A, B] = ['02:00:00:00:00:0a', '02:00:00:00:00:0b'];

/** Ports 1 to 3 are in VLAN 1, and port 4 in VLAN 2. `send` gives the ports by which a frame leaves. */
function start() {
  const mock = new MockDataplane({ ports: [1, 1, 1, 2].map((vlan) => ({ vlan })) }).attach(learningSwitch);
  const send = (port, src, dst) => mock.inject(port, encodePacket({ src, dst })).map(({ port }) => port);
  return { mock, send };
}

test('it floods within the VLAN until it knows a host, and then leaves the conversation to a rule', (t) => {
  const { mock, send } = start();
  t.deepEqual(send(1, A, B), [2, 3]);
  t.deepEqual(send(2, B, A), [1]);
  t.deepEqual(send(2, B, A), [1]);
  t.like(mock.rules, [
    { name: 'ask', frames: 2 },
    { action: 'output:p1', frames: 1 },
  ]);
  mock.advance(61_000);
  t.is(mock.rules.length, 1);
});

test('it follows a host that moves', (t) => {
  const { send } = start();
  send(1, A, BROADCAST);
  t.deepEqual(send(2, B, A), [1]);
  send(3, A, BROADCAST);
  t.deepEqual(send(2, B, A), [3]);
});

test('it forgets when a link fails, and when it is restarted', (t) => {
  for (const upset of [
    (mock) => mock.setLink(1, false),
    (mock) => mock.attach(learningSwitch, { takeover: true }),
  ]) {
    const { mock, send } = start();
    send(1, A, BROADCAST);
    send(2, B, A);
    upset(mock);
    t.deepEqual(
      mock.rules.map(({ name }) => name),
      ['ask'],
    );
  }
});

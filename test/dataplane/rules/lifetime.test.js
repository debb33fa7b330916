import test from 'ava';
import { addRule, rulesRig, udp } from './support.js';

/** Moves the clock from one of the core's deadlines to the next, as a shell does. Returns the most removed at once. */
function run({ core, controller }, ms, beating = true) {
  let most = 0;
  for (const endMs = core.nowMs + ms; core.nowMs < endMs;) {
    const before = core.rules.size;
    core.advance(Math.min(endMs, core.deadlineMs, core.nowMs + 500));
    most = Math.max(most, before - core.rules.size);
    if (beating) controller.send();
  }
  return most;
}

test('a rule goes when it has been idle, or at the end of its life, and its controller is told', (t) => {
  const rig = rulesRig('short ttl=0.5 dst-port=9 action=drop');
  rig.controller.send(
    addRule('idle', 'drop', { match: { dstPort: 1 }, idleMs: 1000 }),
    addRule('ttl', 'drop', { match: { dstPort: 2 }, ttlMs: 2000 }),
  );
  const seen = [];
  for (const ms of [499, 1, 400, 900, 199, 1, 799, 1]) {
    run(rig, ms);
    if (rig.core.nowMs < 1900) for (const port of [1, 2]) rig.receive('a', udp(port));
    seen.push(rig.names().length);
  }
  t.deepEqual(seen, [3, 2, 2, 2, 2, 1, 1, 0]);
  t.deepEqual(
    rig.events('expired').map(({ names }) => names),
    [['ttl'], ['idle']],
  );
});

test('the same rule again keeps its counters and its place, and starts its timers anew', (t) => {
  const rig = rulesRig('one ttl=1 action=drop', 'two action=normal');
  rig.receive('a', udp(1));
  run(rig, 900);
  rig.add('one ttl=1 priority=100 action=drop');
  run(rig, 900);
  t.is(rig.receive('a', udp(1)), 'rule');
  t.is(rig.rules()[0].frames, 2);
});

test("a controller's rules survive its restart, and go when another protocol takes over", (t) => {
  const rig = rulesRig('same action=drop');
  const rule = {
    name: 'same',
    priority: 7,
    match: { in: 1, ipDst: '10.0.0.0/8' },
    action: 'output',
    ports: [5],
  };
  rig.controller.send({ type: 'add-rule', rule }, { type: 'rules-only', port: 5 });
  const again = rig.attach({ takeover: true });
  again.send();
  t.like(again.events[0].body.snapshot, { rules: [rule], features: ['rules'] });
  t.like(again.events[0].body.snapshot.ports[4], { rulesOnly: true, trunk: true, vlans: '1-4094' });
  const other = rig.attach({ protocol: 'other', takeover: true });
  t.deepEqual(other.events[0].body.snapshot.rules, []);
  t.falsy(other.events[0].body.snapshot.ports[4].rulesOnly);
  t.is(rig.rules().length, 2);
  other.send();
  t.deepEqual(
    rig.rules().map(({ owner }) => owner),
    ['operator'],
  );
  t.falsy(rig.status.ports[4].rulesOnly);
});

test('with the lease go the rules that use a non-edge port, and a dead firewall stays shut', (t) => {
  const rig = rulesRig('mine in=b action=output:t');
  rig.controller.send(
    { type: 'rules-only', port: 6 },
    addRule('out', 'spread', { match: { dstPort: 1 }, ports: [2, 6] }),
    addRule('in', 'output', { match: { in: 5 }, ports: [1] }),
    addRule('local', 'output', { match: { dstPort: 2 }, ports: [3] }),
    addRule('ask', 'controller'),
  );
  run(rig, 2499, false);
  t.is(rig.names().length, 5);
  run(rig, 1, false);
  t.deepEqual(rig.names(), ['mine', 'local', 'ask']);
  t.falsy(rig.status.ports[5].rulesOnly);
  t.is(rig.receive('a', udp(2)), 'c');
  rig.receive('a', udp(3));
  t.deepEqual([rig.sent, rig.status.ports[0].drops], [[], { 'no-controller': 1 }]);
});

test('a full table refuses one more, and expires a slice at a time', (t) => {
  const rig = rulesRig();
  const rules = Array.from({ length: 65536 }, (_, n) =>
    addRule(`r${n}`, 'drop', { match: { dstPort: n }, ttlMs: 100 }),
  );
  rig.controller.batch({ commands: rules });
  t.throws(() => rig.add('more action=drop'), { code: 'resource-exhausted', message: /has 65536 rules/ });
  rig.controller.send(addRule('more', 'drop', { ttlMs: 100 }), { type: 'remove-rule', name: 'r0' }, rules[1]);
  rig.controller.send({ type: 'remove-rule', name: 'absent' }, addRule('too-many', 'drop'));
  t.regex(rig.controller.closed.message, /it leaves 65537 rules; at most 65536 fit/);
  rig.controller = rig.attach();
  t.is(run(rig, 1000), 128);
  t.is(new Set(rig.events('expired').flatMap(({ names }) => names)).size, 65536);
});

test('a bad rule is refused with its cause, and its batch changes nothing', (t) => {
  for (const [command, cause] of [
    [addRule('r', 'output', { ports: [9] }), /names port 9/],
    [addRule('r', 'output'), /rule r: output takes one port/],
    [addRule('r', 'reject'), /"reject" is no action/],
    [addRule('r', 'drop', { match: { dport: 23 } }), /unknown key "dport"/],
    [addRule('r', 'drop', { match: { proto: 'tcp' } }), /"tcp" is no valid proto/],
    [addRule('r', 'drop', { match: undefined }), /an object with a name, a match and an action/],
    [addRule('r r', 'drop'), /no name for a rule/],
    [{ type: 'packet-out', frame: udp(1), vlan: 1 }, /neither an in port nor an out port/],
    [{ type: 'packet-out', frame: udp(1), vlan: 0, out: 1 }, /in VLAN 0/],
  ]) {
    const rig = rulesRig();
    rig.controller.send(addRule('good', 'drop'), command);
    t.regex(rig.controller.closed.message, cause);
    t.deepEqual(rig.names(), []);
  }
});

test("the operator cannot remove the controller's rule, nor a port that a rule of their own uses", (t) => {
  const rig = rulesRig('copy action=mirror:c');
  rig.controller.send(addRule('its', 'output', { ports: [2] }));
  const change = (type, name) => () => rig.core.configure({ type, name });
  t.throws(change('remove-rule', 'its'), { message: /is the controller's/ });
  t.throws(change('remove-rule', 'none'), { code: 'not-found' });
  t.throws(change('remove-port', 'c'), { message: 'rule copy uses c. Remove the rule first' });
  t.throws(() => rig.add('copy action=mirror:nowhere'), { message: /has no port "nowhere"/ });
  change('remove-port', 'b')();
  t.deepEqual(
    rig.rules().map(({ action }) => action),
    ['mirror:c', 'output:#2'],
  );
});

test('reflexes and rules leave each other alone', (t) => {
  const rig = rulesRig('up action=controller');
  const reflex = { id: 1, after: 0, port: 5, commands: [{ type: 'state', port: 6, state: 'blocking' }] };
  rig.controller.batch({ reflexes: [reflex] });
  rig.receive('a', udp(1));
  rig.controller.send(addRule('early', 'drop'));
  rig.link('t', false);
  t.is(rig.status.reflexesFired, 1);
  rig.controller.batch({ eventSequence: 1, commands: [addRule('late', 'drop')] });
  t.deepEqual(rig.names(), ['up', 'early', 'late']);
});

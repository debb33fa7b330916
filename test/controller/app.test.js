import test from 'ava';
import { loadProtocol, onTree } from 'treeswitch';
import { MockDataplane } from 'treeswitch/mock';
import { simulate } from 'treeswitch/sim';
import { ControllerSession } from '../../dist/controller/runtime/session.js';

const LEARNING_SWITCH = 'examples/apps/learning-switch.js';
const appOn = (tree, handle, name = 'test') => onTree(tree, { name, create: () => ({ handle }) });
const DROP = { type: 'add-rule', rule: { name: 'all', match: {}, action: 'drop' } };

test('an app has ticks of its own, and its tree acts as it would alone', async (t) => {
  const ticks = [];
  const protocol = await appOn('rstp', (event, nowMs) => {
    if (event.type === 'tick') ticks.push(nowMs);
    return { commands: [], deadlineMs: 700 * (ticks.length + 1) };
  });
  const [stacked, alone] = [protocol, await loadProtocol('rstp')].map((protocol) => {
    const mock = new MockDataplane().attach(protocol);
    mock.advance(3000);
    return mock.commands;
  });
  t.deepEqual(ticks, [700, 1400, 2100, 2800]);
  t.deepEqual(stacked, alone);
});

test("one app's rules go when another, or none, comes to the same tree", async (t) => {
  const first = await appOn('rstp', ({ type }) => (type === 'snapshot' ? [DROP] : undefined));
  for (const next of [await appOn('rstp', () => {}, 'other'), await loadProtocol('rstp')]) {
    const mock = new MockDataplane().attach(first);
    t.is(mock.rules.length, 1);
    t.is(mock.attach(next, { takeover: true }).rules.length, 0);
  }
});

test('an app that oversteps is named, with the cause', async (t) => {
  for (const [handle, message] of [
    [
      () => [{ type: 'state', port: 1, state: 'forwarding' }],
      /test on stp failed .* The ports are its tree's/,
    ],
    [async () => [], /not be async/],
  ]) {
    const protocol = await appOn('stp', handle);
    t.throws(() => new MockDataplane().attach(protocol), { message });
  }
});

test('a dataplane without rules is refused, whether or not the controller said that it needs them', async (t) => {
  const snapshot = { ...new MockDataplane({ name: 'old' }).snapshot(), features: [] };
  const silent = { name: 'silent', create: () => ({ handle: () => ({ commands: [DROP] }) }) };
  for (const protocol of [await appOn('none', () => {}), silent]) {
    const receive = () =>
      new ControllerSession(protocol).receive({ sequence: 1, body: { type: 'snapshot', snapshot } }, 0);
    t.throws(receive, { message: /the dataplane of old lacks the feature "rules"/ });
  }
});

test('in the simulator, a learning switch on a ring delivers once, before and after a cut', async (t) => {
  const net = await simulate('ring:4', { protocol: LEARNING_SWITCH });
  const deliveries = () => [
    net.send('h1', 'broadcast'),
    net.send('h2', 'h1'),
    net.send('h2', 'h1'),
    net.send('h1', 'h2'),
  ];
  const expected = [['h2', 'h3', 'h4'], ['h1'], ['h1'], ['h2']];
  net.check();
  t.deepEqual(deliveries(), expected);
  t.like(net.status('s2'), { protocol: 'rstp', app: 'learning-switch', ruleCount: 3 });
  net.do('link s1 s2 down').run(1000);
  t.true(net.status('s2').reflexesFired > 0);
  t.deepEqual(deliveries(), expected);
  net.check();
});

test("a topology's rules and events name ports by their neighbours, and expire in virtual time", async (t) => {
  const net = await simulate({
    switches: { s1: { rules: ['quiet in=h1 ttl=100 action=drop'] } },
    hosts: { h1: 's1', h2: 's1', h3: 's1' },
    events: [{ at: 200, do: 'add-rule s1 aside in=h1 action=output:h3' }],
  });
  const reached = (ms) => net.run(ms).send('h1', 'broadcast');
  t.deepEqual([reached(99_000), reached(2000), reached(100_000)], [[], ['h2', 'h3'], ['h3']]);
  t.deepEqual(net.do('remove-rule s1 aside').send('h1', 'broadcast'), ['h2', 'h3']);
  await t.throwsAsync(simulate({ switches: { s1: { rules: ['r action=output:h9'] } } }), { message: /h9/ });
});

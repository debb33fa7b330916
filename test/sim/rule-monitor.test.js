// Somebody's own network controllers, and what the monitor makes of their rules.
import test from 'ava';
import { networkProtocol } from 'treeswitch';
import { simulate } from 'treeswitch/sim';

const [H1, H2] = ['02:00:00:00:00:01', '02:00:00:00:00:10'];
const TRIANGLE = {
  tag: 'dot1q',
  switches: 'a b c',
  hosts: { h1: { switch: 'a', port: 'host', mac: H1 }, h2: { switch: 'b', port: 'host', mac: H2 } },
  links: ['ab', 'bc', 'ca'].map(([x, y]) => ({
    ends: [
      { switch: x, port: y },
      { switch: y, port: x },
    ],
  })),
};

/** Opens every link to rules alone. `routes` gives each switch's ports toward h2, and `more` any other rule. */
function staticRoutes(routes, more = []) {
  const toH1 = { a: ['host'], b: ['a'], c: ['a'] };
  const handle = ({ type, switch: name, snapshot }) => {
    if (type !== 'snapshot') return { commands: [] };
    const numberOf = (port) => snapshot.ports.find((each) => each.name === port).number;
    const route = (dst, ports) => ({
      name: dst,
      match: { dst },
      action: 'spread',
      ports: ports.map(numberOf),
    });
    const rules = [route(H1, toH1[name]), ...(routes[name] ? [route(H2, routes[name])] : []), ...more];
    const commands = [
      ...snapshot.ports.map(({ number: port, trunk }) =>
        trunk ? { type: 'rules-only', port } : { type: 'state', port, state: 'forwarding' },
      ),
      ...rules.map((rule) => ({ type: 'add-rule', rule })),
    ];
    return { commands: commands.map((command) => ({ ...command, switch: name })) };
  };
  return networkProtocol({ name: 'static', needs: ['rules'], create: () => ({ handle }) });
}

async function violationsOf(protocol, ...actions) {
  const sim = (await simulate(TRIANGLE, { protocol })).run(100).do(...actions);
  sim.settle();
  return sim.violations;
}

const GOOD = { a: ['b', 'c'], b: ['host'], c: ['b'] };

test('good routes pass, and so does a firewall', async (t) => {
  t.deepEqual(await violationsOf(staticRoutes(GOOD)), []);
  const block = { name: 'block', priority: 200, match: { src: H1 }, action: 'drop' };
  t.deepEqual(await violationsOf(staticRoutes(GOOD, [block])), []);
});

test('a loop that only some flows would take is found without a frame, and so is its end', async (t) => {
  const routes = { a: ['b'], b: ['host', 'c'], c: ['a'] };
  const [loop, ...others] = await violationsOf(staticRoutes(routes), 'link b c down');
  t.like(loop, { kind: 'loop', vlan: 1, endMs: 100 });
  t.regex(loop.message, new RegExp(`^frames to ${H2} in VLAN 1 can circle by rules`));
  t.deepEqual(loop.ports.map(({ node, port }) => node + port).sort(), ['ab', 'bc', 'ca']);
  t.deepEqual(others, []);
});

test('a branch of a spread that leads nowhere is a black hole', async (t) => {
  const [hole] = await violationsOf(staticRoutes({ ...GOOD, c: undefined }));
  t.is(hole.kind, 'black-hole');
  t.regex(hole.message, /^a frame from h1 does not reach h2: c:a drops it/);
});

test('a route over a cut link is a black hole only while there is another way', async (t) => {
  const [hole] = await violationsOf(staticRoutes(GOOD), 'link a b down');
  t.regex(hole.message, /from h2 does not reach h1: b:host drops it under rule/);
  t.deepEqual(await violationsOf(staticRoutes(GOOD), 'link a b down', 'link b c down'), []);
});

test('one object hears all switches, commands any, and is told what each has applied', async (t) => {
  const heard = [];
  const handle = (event) => {
    if (event.type === 'ack' || event.type === 'end') heard.push([event.type, event.switch, event.commands]);
    const flush = { type: 'flush', switch: 'c', port: 1 };
    return { commands: event.type === 'bridge' ? [flush, flush] : [] };
  };
  const protocol = networkProtocol({ name: 'own', create: () => ({ handle }) });
  const sim = (await simulate(TRIANGLE, { protocol, jitterMs: 5 })).run(100);
  for (const action of ['priority a 0', 'priority b 0', 'controller c stop', 'priority a 4096'])
    sim.do(action).run(50);
  t.deepEqual(heard, [
    ['ack', 'c', 2],
    ['ack', 'c', 4],
    ['end', 'c', undefined],
  ]);
  t.deepEqual(sim.violations, []);
});

test('a command for a switch that does not exist ends the controller, with the cause', async (t) => {
  const handle = () => ({ commands: [{ type: 'flush', switch: 'z', port: 1 }] });
  const [failure] = await violationsOf(networkProtocol({ name: 'own', create: () => ({ handle }) }));
  t.regex(failure.message, /a flush command is for the switch z, which has never attached/);
});

import test from 'ava';
import { simulate } from '../../dist/sim/index.js';
import { withNames } from '../../dist/topology/explain/names.js';
import { Explainer } from '../../dist/topology/explain/why.js';
import { treeswitch } from '../support/processes.js';
import { ODDITIES } from '../view/draw/networks.js';

const REGION = { switches: 'a b c d', region: 'r', msti1: '10', links: ['a b', 'b c', 'c d', 'a d', 'b d'] };

test("the vectors give every port the role that its controller did, on the controller's field", async (t) => {
  const cases = ['pstp', 'stp', 'rstp', 'mstp'].flatMap((protocol) => [
    [ODDITIES, protocol],
    ['random:7', protocol],
  ]);
  for (const [source, protocol] of [...cases, [REGION, 'mstp']]) {
    const view = (await simulate(source, { protocol })).check().view();
    const explainer = new Explainer(view);
    for (const [node, { ports }] of view.statuses) {
      for (const { name, role } of ports) {
        const { roleByVectors, reason, comparisons } = explainer.why({ node, port: name });
        t.is(roleByVectors, role, `${protocol} ${node}:${name}`);
        if (role !== 'designated' && protocol !== 'mstp')
          t.true(reason.includes(`on ${comparisons.at(-1).decidedBy}:`), reason);
      }
    }
  }
});

test('a reason names switches and ports, and keeps the IDs that it compares', async (t) => {
  const sim = (await simulate('course')).check();
  const named = (port) =>
    withNames(sim.topology, sim.port('switch2', port).reason, sim.status('switch2').ports);
  t.is(
    named('rr-1-2'),
    "the best path (root switch1 cost 19 from switch1 port 8004) beats rr-0-2's on root path cost: 19 < 38",
  );
  t.regex(named('rr-0-2'), /000e\.defec8ed0000 \(switch0\) < 0013\.defec8ed0200 \(switch2\)$/);
  t.is(withNames(sim.topology, 'root 0001.020000000099'), 'root 0001.020000000099');
});

test('sim prints the reasons, and with --why the comparisons', async (t) => {
  const { stdout } = await treeswitch(['sim', 'course', '--why']);
  t.regex(stdout, /alternate +blocking +19 +the neighbour \(root switch1 cost 19 from switch0/);
  t.regex(stdout, /bridge ID +000e\S+ \(switch0\) +0013\S+ \(switch2\) +<- decides/);
});

test('a switch names the protocol that will run before its controller has attached', async (t) => {
  t.is((await simulate('course', { protocol: 'rstp' })).status('switch0').protocol, 'rstp');
});

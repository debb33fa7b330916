// The example apps, as their first lines say to run them.
import ava from 'ava';
import { mininetTest, mn, results } from './sandbox.js';

const test = mininetTest(ava);
const run = (t, topo, app, lines) =>
  mn(t, [`--topo=${topo}`, '--switch', `treeswitch,protocol=examples/apps/${app}.js`], {
    input: [...lines, 'exit\n'].join('\n'),
  });

test("the learning switch connects every host by rules, and the operator's rule wins over them", async (t) => {
  const block = "py s1.dpctl('set add-rule apart priority=200 ip-src=10.0.0.1 action=drop')";
  const { output } = await run(t, 'linear,2', 'learning-switch', [
    'pingall',
    'dpctl show',
    block,
    "py h1.cmd('ping -c1 -W1 10.0.0.2')",
  ]);
  t.deepEqual(results(output), ['2/2'], output);
  t.regex(output, /learning-switch on rstp controller attached/);
  t.regex(output, /output:s1-eth2 +controller/);
  t.regex(output, /1 packets transmitted, 0 received/);
});

test('the firewall lets its server open connections, and others reach port 80 alone', async (t) => {
  // A port that is reached refuses at once, since nothing listens there.
  const knock = (from, to, port) =>
    `py ${from}.cmd("timeout 3 bash -c '</dev/tcp/${to}/${port}' 2>/dev/null; echo knock=$?")`;
  const knocks = [knock('h2', '10.0.0.1', 80), knock('h2', '10.0.0.1', 22), knock('h1', '10.0.0.2', 22)];
  const { output } = await run(t, 'single,2', 'firewall', ['pingall', ...knocks]);
  t.deepEqual(results(output), ['2/2'], output);
  t.deepEqual(output.match(/(?<=knock=)\d+/g), ['1', '124', '1'], output);
});

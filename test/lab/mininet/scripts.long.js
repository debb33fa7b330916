import ava from 'ava';
import { mininetTest, sandboxedScript } from './sandbox.js';

const test = mininetTest(ava);

const SCENARIOS = {
  attach_and_detach: 'ports join and leave a running switch',
  stp_waits_for_forwarding: 'STP is connected only once it forwards, also from a namespace of its own',
  takeover_and_death: 'a takeover is no failure, a death is one, and start() recovers',
  beside_a_kernel_bridge: 'hosts behind another kind of switch are reached',
  refusals: 'wrong options and a controller that does not load are named',
};

for (const [name, title] of Object.entries(SCENARIOS)) {
  test(title, async (t) => {
    const { output } = await sandboxedScript(t, 'test/lab/mininet/scenarios.py', name);
    t.regex(output, /^passed$/m);
  });
}

test('the example script keeps its VLANs connected through the loss of a trunk', async (t) => {
  const { status, output } = await sandboxedScript(t, 'examples/mininet/vlans.py');
  t.is(status, 0, output);
  t.is(output.match(/\(2\/2 received\)/g).length, 4);
  t.regex(output, /s2-eth2 .*root/);
});

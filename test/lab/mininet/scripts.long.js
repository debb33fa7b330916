import ava from 'ava';
import { mininetTest, sandboxedScript } from './sandbox.js';

const test = mininetTest(ava);

/** Each function of scenarios.py, with the value of `processes` that it runs under. */
const SCENARIOS = [
  ['attach_and_detach', 'auto', 'ports join and leave a running switch'],
  ['links_and_hosts_come_and_go', 'auto', 'start() gives a running switch the links that it has now'],
  ['switches_come_and_go', 'shared', 'switches stop, start, leave and join in any order'],
  ['large_networks_share', 'auto', 'above 16 switches they share, and a killed controller is restarted'],
  ['stp_waits_for_forwarding', 'auto', 'STP is connected only once it forwards, also from its own namespace'],
  ['takeover_and_death', 'shared', 'a takeover is no failure, a death is one, and start() recovers'],
  ['beside_a_kernel_bridge', 'auto', 'hosts behind another kind of switch are reached'],
  ['instances_share_two_links', 'auto', "MSTP's options give each instance its own link"],
  ['refusals', 'auto', 'wrong options and a controller that does not load are named'],
];

for (const [name, processes, title] of SCENARIOS) {
  test(title, async (t) => {
    const { output } = await sandboxedScript(t, 'test/lab/mininet/scenarios.py', name, processes);
    t.regex(output, /^passed$/m);
  });
}

test('the example script keeps its VLANs connected through the loss of a trunk', async (t) => {
  const { status, output } = await sandboxedScript(t, 'examples/mininet/vlans.py');
  t.is(status, 0, output);
  t.is(output.match(/\(2\/2 received\)/g).length, 4);
  t.regex(output, /s2-eth2 .*root/);
});

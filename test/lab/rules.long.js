import ava from 'ava';
import { needing } from '../support/tools.js';
import { LAB, runScript } from './support.js';

const NETWORK = `
protocol: none
switches: { s1: { rules: [no-telnet in=h1 dst-port=23 action=drop] } }
hosts: { h1: s1, h2: s1 }`;

needing(ava, ...LAB)(
  "a topology's rules are in force in the lab, whose shell traces and changes them",
  async (t) => {
    const lines = [
      ...['wait', 'trace h1 h2', 'trace h1 h2 dst-port=23', 'remove-rule s1 no-telnet'],
      ...['add-rule s1 no-ping proto=icmp ip-dst=10.0.0.0/8 action=drop', 'trace h2 h1', 'info s1'],
    ];
    const { answerTo, errors } = await runScript(t, ['net.yaml'], lines, { 'net.yaml': NETWORK });
    t.deepEqual(errors, []);
    t.regex(answerTo('trace h1 h2'), /reaches h2/);
    t.regex(answerTo('trace h1 h2 dst-port=23'), /dropped at s1:eth1: .* rule no-telnet/);
    t.regex(answerTo('trace h2 h1'), /dropped at s1:eth2: .* rule no-ping/);
    t.regex(answerTo('info s1'), /EXPIRY\n +no-ping +100 .*\n$/);
  },
);

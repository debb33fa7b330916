import test from 'ava';
import { parseYamlTopology } from '../../dist/topology/yaml.js';

const SWITCHES = 'switches: s1 s2 s3\n';
const links = (...lines) => `${SWITCHES}links:\n${lines.map((line) => `  ${line}\n`).join('')}`;

function warningsOf(text) {
  const warnings = [];
  parseYamlTopology(text, 'f', 'f', (message) => warnings.push(message));
  return warnings.join('\n');
}

test('each usual slip is given its own cure', (t) => {
  const slips = [
    [links('s1 s2', 's2 s3'), /starts with "- "/],
    [links('- s1 s2', 's2 s3'), /^f:4: .*Start each link with "- "/],
    [links('- s1-s2'), /a space between its ends/],
    [links('- s1 -> s2'), /only a space between its ends/],
    [`${SWITCHES}links: [s1, s2]`, /each link on a line/],
    ...[
      '- s1: s2',
      '- s1 s2 4',
      '- s1 s2 cost=4',
      '- s1 s2 cost: 4',
      '- s1 s2\n    cost: 4',
      '- {from: s1, to: s2}',
    ].map((line) => [links(line), /ends: s1 s2, cost: 4/]),
    [links('- s1:eth1 s2:eth1'), /switch: s1, port: eth1/],
    [links('- h1 s1'), /"h1"\. Check the spelling .* or the hosts/],
    [links('- { ends: s1 s2, cots: 4 }'), /"cots"\. Use ends, name/],
    [`${SWITCHES}links\n  - s1 s2`, /colon after the word/],
    [`${SWITCHES} links:\n  - s1 s2`, /Indent the next line/],
    ['switches = s1 s2', /colon in place of =/],
    ['switches:\n  s1:4096\n  s2:8192', /space after the colon/],
    ['switches:\n  s1: {priority:4096}', /space after the colon/],
    ['switches:\n  - s1: 4096', /Leave the dashes out/],
    [`${SWITCHES}hosts:\n  - h1: s1`, /Leave the dashes out, and write "h1: s1"/],
    [`${SWITCHES}hosts:\n  h1 s1\n  h2 s2`, /a line such as "h1: s1"/],
    [`${SWITCHES}hosts:\n  h1: s1 s2`, /one interface/],
    [links('- { ends: s1 s2, vlans: 10,20 }'), /in brackets/],
  ];
  for (const [text, message] of slips) t.throws(() => warningsOf(text), { message }, text);
});

test('what opens, but was hardly meant, is warned of', (t) => {
  t.regex(warningsOf(links('- s1 s2', '  s2 s3', '  s3 s1')), /^f:3: warning: this is one hub with 6 ends/);
  t.regex(warningsOf(links('- s1 s2, s2 s3')), /one hub with 4 ends/);
  t.regex(warningsOf('switches:\n  s1:\n  priority: 4096'), /^f:3: warning: this is a switch named priority/);
  t.regex(warningsOf('switches: 3'), /one switch, named 3/);
  t.is(warningsOf(links('- s1 s2 s3', '- s1, s2, s3', '- ends: s1 s2\n      s2 s3\n    shared: yes')), '');
});

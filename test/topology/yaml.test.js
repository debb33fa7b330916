import test from 'ava';
import { formatPortLine } from '../../dist/dataplane/config/format.js';
import { ActionReader, describeAction } from '../../dist/topology/actions.js';
import { TopologyIndex } from '../../dist/topology/topology-index.js';
import { parseYamlTopology } from '../../dist/topology/yaml.js';

const read = (text) => parseYamlTopology(text, 'f', 'example');
const portsOf = ({ config }) => config.ports.map(formatPortLine);

test('settings go from the top to a switch, and from a link to its ends', (t) => {
  const { switches, hosts, links } = read(`
protocol: rstp
max-age: 6
forward-delay: 4
switches:
  a: 4096
  b: { protocol: stp, tag: poli, mac: 02-00-00-00-00-AA }
hosts:
  h1: { switch: a, vlan: 7, ip: 192.168.0.1, bpdu-guard: true }
  h2:
links:
  - ends: [a, { switch: b, port: up, cost: 9 }]
    cost: 4
    vlans: 7, 10-12
    delay-ms: 2.5
    loss: 0.01
  - a b h2
`);
  t.like(switches[0].config, { priority: 4096, protocol: 'rstp', tag: 'dot1q', maxAgeS: 6 });
  t.like(switches[1].config, { priority: 32768, protocol: 'stp', tag: 'poli', mac: '02:00:00:00:00:aa' });
  t.deepEqual(portsOf(switches[0]), [
    'eth1 T vlans=7,10-12 cost=4',
    'eth2 1 edge=no link=shared',
    'eth3 7 bpdu-guard=yes',
  ]);
  t.is(portsOf(switches[1])[0], 'up T vlans=7,10-12 cost=9');
  t.deepEqual(
    hosts.map(({ ip }) => ip),
    ['192.168.0.1/24', '10.0.0.2/8'],
  );
  t.like(links, [{ name: 'a-b', delayMs: 2.5, loss: 0.01 }, { name: 'hub', shared: true }, { name: 'h1-a' }]);
});

test('names that look like other things keep their spelling and order', (t) => {
  const { switches } = read('switches: { 2: , 010: , no: , 1e3: , constructor: }');
  t.deepEqual(
    switches.map(({ name }) => name),
    ['2', '010', 'no', '1e3', 'constructor'],
  );
});

test('anchors, merges and JSON are read', (t) => {
  const { switches } = read(
    'switches:\n  a: &usual { priority: 5, hello: 1 }\n  b: { <<: *usual, priority: 6 }',
  );
  t.like(switches[1].config, { priority: 6, helloS: 1 });
  t.is(read('{"switches": {"a": null, "b": 1}, "links": [["a", "b"]]}').links.length, 1);
});

test('every action reads back from its own words', (t) => {
  const reader = new ActionReader(
    new TopologyIndex(read('{ switches: a b, hosts: { h: a }, links: [a b, a b, b b] }')),
  );
  const texts = ['link b b down', 'link h a up', 'one-way h a down', 'switch a stop', 'controller a restart'];
  texts.push(
    'controller a hang',
    'swap a STP',
    'priority a 0',
    'cost a a-b.2 7',
    'port a h down',
    'send h broadcast',
  );
  for (const action of texts.flatMap((text) => reader.read(text)))
    t.deepEqual(reader.read(describeAction(action)), [action]);
  t.deepEqual(reader.read('link b a down').map(describeAction), ['link a-b down', 'link a-b.2 down']);
  t.throws(() => reader.read('cost a b 7'), { message: 'a has 2 ports to b. Name one of eth1, eth2' });
});

for (const [text, start] of [
  ['', 'f:1: there are no switches'],
  ['just words', 'f:1: a topology must be a mapping'],
  ['switches: a\nlink: []', 'f:2: unknown key "link". Use switches, hosts, links'],
  ['switches:\n  a:\n  a:', 'f:3: "a" is given twice'],
  ['switches:\n\ta:', 'f:2: YAML allows no tabs'],
  ['switches: [a', 'f:1: this is not valid YAML'],
  ['switches: a\n---\nswitches: b', 'f:2: a second YAML document'],
  ['switches:\n  a:\n    hello: 1\n    priority: 70000', 'f:4: "70000" is no valid bridge priority'],
  ['switches: a\nmax-age: 40', 'f:2: max-age 40 is above'],
  ['switches: a\nprotocol: ./evil.js', 'f:2: "./evil.js" is no valid protocol'],
  ['switches: a\ntag: dot1q hello=1', 'f:2: "dot1q hello=1" is not one word'],
  ['switches:\n  - a\n  - <b>', 'f:3: "<b>" is no valid name'],
  ['switches: a\nhosts: { a: a }', 'f:2: two nodes are named a'],
  ['switches: a\nhosts:\n  h:', 'f:3: h is connected to nothing'],
  ['switches: a\nhosts:\n  g: a\n  h: { switch: a, ip: 10.0.0.1 }', 'f:4: g and h both have 10.0.0.1'],
  ['switches: a\nhosts:\n  h: { switch: a, vlans: 4095 }', 'f:3: "4095" is no valid VLAN'],
  ['switches: a\nhosts:\n  h: { vlan: 2 }\nlinks: [a h]', 'f:3: h is on a link. Move "vlan"'],
  ['switches: a\nhosts: { h: a }\nlinks: [a h]', 'f:3: h has one interface'],
  ['switches: a b\nlinks:\n  - a b\n  - a c', 'f:4: there is no switch "c"'],
  ['switches: a b\nlinks:\n  - a-b', 'f:3: a cable has 2 ends, not 1'],
  ['switches: a b\nlinks:\n  - ends: a b\n    loss: 5%', 'f:4: "5%" is no valid loss'],
  ['switches: a b\nlinks: [{ ends: a b, name: x },\n  { ends: a b, name: x }]', 'f:3: two links are named x'],
  ['switches: a\nevents:\n  - switch a stop', 'f:3: an event is written like'],
  ['switches: a\nevents:\n  - at: 1\n    do: switch b stop', 'f:4: there is no switch "b". Use one of a'],
  ['switches: a\nevents:\n  - { at: 1, do: switch a }', 'f:3: "switch a" has the wrong number of words'],
  ['switches: a\nevents:\n  - { at: 1, do: swap a ./evil.js }', 'f:3: "./evil.js" is no valid protocol'],
]) {
  test(`${start} (${text.length})`, (t) => {
    t.throws(() => read(text), { message: (message) => message.startsWith(start) });
  });
}

test('files that are huge, deep or self-multiplying are refused', (t) => {
  const levels = Array.from(
    { length: 30 },
    (_, n) => `k${n + 1}: &k${n + 1} { <<: [*k${n}, *k${n}], x${n}: [*k${n}, *k${n}] }`,
  );
  t.throws(() => read(`#${'x'.repeat(2 ** 21)}`), { message: /limit of 2 MiB/ });
  t.throws(() => read('['.repeat(20_000)), { message: /^f:1: / });
  t.throws(() => read(['k0: &k0 { a: b }', ...levels].join('\n')), { message: /^f:1: .*alias/ });
  t.throws(() => read('switches: &loop [*loop]'), { message: /^f:1: / });
});

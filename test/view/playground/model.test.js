// The playground without its page.
import { createHmac } from 'node:crypto';
import { isDeepStrictEqual } from 'node:util';
import test from 'ava';
import { simulate } from '../../../dist/sim/index.js';
import { loadTopology } from '../../../dist/topology/load.js';
import { formatYamlTopology } from '../../../dist/topology/to-yaml.js';
import { parseYamlTopology } from '../../../dist/topology/yaml.js';
import { addHost, addLink, addSwitch, removeLink, removeNode } from '../../../dist/view/playground/edits.js';
import * as standIns from '../../../dist/view/playground/node-stand-ins.js';
import { Quiz } from '../../../dist/view/playground/quiz.js';
import { ODDITIES } from '../draw/networks.js';

const sorted = (links) => links.toSorted((a, b) => a.name.localeCompare(b.name));
const plain = ({ links, ...rest }) => JSON.parse(JSON.stringify({ ...rest, links: sorted(links) }));
const reread = (topology) => parseYamlTopology(formatYamlTopology(topology), 'saved.yaml', topology.name);

test('a saved network reads back as the same one', async (t) => {
  const files = ['campus', 'failover', 'corner-cases'].map((name) => `configs/${name}.yaml`);
  const awkward = { switches: ['null', '010', '1e3'], links: ['null 010', '010 1e3', '010 1e3'] };
  for (const source of ['course', 'fattree:2', 'ring:1', 'random:9', ...files, ODDITIES, awkward]) {
    const { topology } = await simulate(source);
    t.deepEqual(plain(reread(topology)), plain(topology));
  }
});

test('edits leave a network that runs and can be saved, and a new host reaches its VLAN', async (t) => {
  let topology = addLink(addSwitch(await loadTopology('course')), 'switch3', 'switch0');
  topology = removeNode(removeLink(addHost(topology, 'switch3'), 'rr-0-1'), 'switch2');
  t.deepEqual(
    topology.hosts.map(({ name }) => name),
    ['host0', 'host1', 'host2', 'host3', 'host6'],
  );
  const sim = (await simulate(reread(topology))).check();
  sim.send('host0', 'broadcast');
  t.deepEqual(sim.send('host6', 'host0'), ['host0']);
  const { topology: timed } = await simulate({
    switches: 'a b',
    links: ['a b'],
    events: [{ at: 1, do: 'link a b down' }],
  });
  t.deepEqual(removeNode(timed, 'b').events, []);
  t.throws(() => removeNode(removeNode(timed, 'b'), 'a'), { message: /needs a switch/ });
});

test('the quiz marks each port, and explains a mistake by what was guessed', async (t) => {
  const quiz = new Quiz(
    (await simulate({ switches: 'a b', hosts: { h: 'a' }, links: ['a b', 'a b', 'b b'] })).check().view(),
  );
  const guesses = ['root', 'designated', 'alternate', 'root', 'designated', 'alternate'];
  quiz.questions.forEach((question, at) => (question.guess = guesses[at]));
  quiz.check();
  t.like(
    quiz.mistakes.map(({ question, why }) => [question.node, question.answer, why.comparisons[0].decidedBy]),
    [
      ['a', 'designated', 'root path cost'],
      ['b', 'root', 'port ID'],
      ['b', 'alternate', 'port ID'],
      ['b', 'backup', 'port ID'],
    ],
  );
  t.is(quiz.mistakes.length, 4);
  t.regex(quiz.mistakes[2].lesson, /only one root port, and b's best way to the root is eth1/);
});

test("the stand-ins answer as Node's own modules do", (t) => {
  for (const length of [0, 55, 56, 64, 8192]) {
    const [key, bytes] = [16, length].map((size) =>
      Uint8Array.from({ length: size }, (_, at) => at * 37 + 200),
    );
    const digestBy = (create) => create('md5', key).update(bytes).digest('hex');
    t.is(digestBy(standIns.createHmac), digestBy(createHmac));
  }
  const values = () => [
    1,
    NaN,
    null,
    {},
    [],
    { a: undefined },
    { b: undefined },
    [[1]],
    [[2]],
    Uint8Array.of(1),
    [1],
  ];
  for (const a of values())
    for (const b of values()) t.is(standIns.isDeepStrictEqual(a, b), isDeepStrictEqual(a, b));
});

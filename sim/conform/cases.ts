// What a spanning-tree controller is asked to do. Each case is small, and fails for one kind of mistake.
import type { Description, EndDescription, Ends, LinkDescription } from '../../topology/description.js';
import type { Random } from '../../base/random.js';
import { randomFaults, randomNetwork } from './random-scenario.js';

export interface Case {
  readonly name: string;
  /** What the controller must do to pass. */
  readonly rule: string;
  /** How many seeds it is run with. */
  readonly runs: number;
  /**
   * Beyond the right tree at rest: `no-loop` at any moment, or the `delivery` of frames. Each is asked in
   * cases of its own, so that one mistake does not fail them all.
   */
  readonly also?: 'no-loop' | 'delivery';
  network(random: Random): Description;
}

const FIXED_RUNS = 6;
const RANDOM_RUNS = 25;
/** Time enough for any protocol to come to rest between two events. */
const STEP_S = 100;

type Link = Ends | LinkDescription;

/**
 * The links come in another order and with other delays for each seed, so that no controller passes by
 * favouring the first port or the first frame. Their cost is 10 unless `costs` is off, so that a
 * protocol's default is no matter.
 */
function fixed(
  name: string,
  rule: string,
  switches: Description['switches'],
  links: readonly Link[],
  {
    also,
    steps = [],
    costs = true,
  }: { also?: Case['also']; steps?: readonly string[]; costs?: boolean } = {},
): Case {
  const network = (random: Random): Description => ({
    switches,
    hosts: { ha: 'a', hb: 'b' },
    links: random.shuffled(links).map((link) => ({
      ...(costs && { cost: 10 }),
      'delay-ms': random.between(1, 20),
      ...(typeof link === 'object' && 'ends' in link ? link : { ends: link }),
    })),
    events: steps.map((words, index) => ({ at: STEP_S * (index + 1), do: words })),
  });
  return { name, rule, runs: FIXED_RUNS, also, network };
}

const end = (name: string, settings: Omit<EndDescription, 'switch'>): EndDescription => ({
  switch: name,
  ...settings,
});

const TRIANGLE = ['a b', 'b c', 'a c'];
const SQUARE = ['a b', 'b c', 'c d', 'a d'];
const MESH = [...SQUARE, 'a c', 'b d'];

export const CASES: readonly Case[] = [
  fixed('election-priority', 'the lowest priority is the root', { a: 32768, b: 8192, c: 4096 }, TRIANGLE),
  fixed(
    'election-address',
    'between equal priorities, the lowest address is the root',
    { a: { mac: '02:00:00:00:01:00' }, b: { mac: '04:00:00:00:00:00' }, c: { mac: '02:00:00:00:00:ff' } },
    TRIANGLE,
  ),
  fixed('path-cost', 'the cheapest path wins, not the shortest', 'a b c', [
    'a b',
    'b c',
    { ends: 'a c', cost: 30 },
  ]),
  fixed('receiving-cost', "the receiving port's cost is added, not the sending port's", 'a b', [
    [end('a', { cost: 1 }), end('b', { cost: 50 })],
    [end('a', { cost: 50 }), end('b', { cost: 1 })],
  ]),
  // Any default above 0 gives this tree. At no cost, d would go the long way, through the lower bridge ID.
  fixed(
    'unset-cost',
    'a port whose cost is 0 has a default cost, and is not free',
    'a b c d e',
    ['a b', 'b c', 'c d', 'd e', 'a e'],
    { costs: false },
  ),
  fixed(
    'tie-bridge-id',
    "between equal costs, the sender's lower bridge ID wins",
    { a: 0, b: 8192, c: 32768, d: 4096 },
    SQUARE,
  ),
  fixed(
    'tie-designated',
    'between equal costs, the lower bridge ID is designated on a link',
    { a: 0, b: 8192, c: 4096 },
    TRIANGLE,
  ),
  fixed('tie-port-id', "between links to one bridge, the sender's lower port ID wins", 'a b', [
    'a b',
    [end('a', { priority: 64 }), 'b'],
    ['a', end('b', { priority: 64 })],
  ]),
  fixed(
    'tie-own-port-id',
    "between ports that hear the same sender, the receiver's lower port ID wins",
    'a b',
    [['a', 'b', end('b', { priority: 64 }), 'b']],
  ),
  fixed('hub', 'a shared segment has one designated port', 'a b c d', ['a b c', 'b c d', 'a d']),
  fixed('self-loop', 'a switch that is cabled to itself blocks one end', 'a b', ['a a', 'a b', 'b b']),
  fixed('link-failure', 'a blocked port takes over from a link that is cut', 'a b c d', SQUARE, {
    steps: ['link a b down'],
  }),
  fixed('link-repair', 'a link that comes back is used again', 'a b c d', SQUARE, {
    steps: ['link a b down', 'link a b up'],
  }),
  fixed('root-failure', 'a new root is elected when the old one stops', 'a b c', TRIANGLE, {
    steps: ['switch a stop'],
  }),
  fixed('root-failure-mesh', 'word of a dead root does not circle for ever', 'a b c d', MESH, {
    steps: ['switch a stop'],
  }),
  fixed('silent-failure', 'what was heard expires when its sender falls silent', 'a b c', ['a b c', 'b c'], {
    steps: ['switch a stop'],
  }),
  fixed('priority-change', 'a new bridge priority takes effect', 'a b c', TRIANGLE, {
    steps: ['priority c 0'],
  }),
  fixed('cost-change', 'a new port cost takes effect', 'a b c', TRIANGLE, { steps: ['cost b a 100'] }),
  fixed(
    'controller-restart',
    'a controller that starts on a running switch finds the tree',
    'a b c',
    TRIANGLE,
    {
      steps: ['controller c restart', 'controller a restart'],
    },
  ),
  fixed(
    'no-loop-at-start',
    'no loop forms, even for a moment, while the tree is first built',
    'a b c d',
    MESH,
    {
      also: 'no-loop',
    },
  ),
  fixed(
    'no-loop-on-change',
    'no loop forms, even for a moment, when a link fails and returns',
    'a b c d',
    SQUARE,
    {
      also: 'no-loop',
      steps: ['link a b down', 'link a b up'],
    },
  ),
  fixed(
    'stale-addresses',
    'frames follow a new tree without waiting for addresses to age',
    'a b c d',
    SQUARE,
    {
      also: 'delivery',
      steps: ['send hb broadcast', 'link a b down'],
    },
  ),
  {
    name: 'random-networks',
    rule: 'any network gets the right tree',
    runs: RANDOM_RUNS,
    network: randomNetwork,
  },
  {
    name: 'random-failures',
    rule: 'any network gets the right tree after links and switches fail',
    runs: RANDOM_RUNS,
    network(random) {
      const network = randomNetwork(random);
      return { ...network, events: randomFaults(random, network, ['link', 'port', 'switch'], []) };
    },
  },
];

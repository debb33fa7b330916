// Puts a network's switches into MST regions at random, with random priorities and costs in each instance.
import type { Random } from '../../base/random.js';
import type {
  Description,
  EndDescription,
  LinkDescription,
  SwitchDescription,
} from '../../topology/description.js';

const CAMPUS = { region: 'campus', msti1: '10', msti2: '20,30' };
/** Each of the others differs from the first in one way. All have instances 1 and 2. */
const REGIONS: readonly SwitchDescription[] = [
  CAMPUS,
  { ...CAMPUS, region: 'lab' },
  { ...CAMPUS, revision: 1 },
  { ...CAMPUS, msti1: '10,30', msti2: '20' },
];
const VLANS = [1, 10, 20, 30];
const PRIORITIES = [0, 4096, 32768, 32768];
const COSTS = [1, 2, 19, 100];

/**
 * For a network whose links are mappings, and whose hosts each name a switch. They all get one VLAN.
 * `outsiders` are the protocols that some switches run in place of the network's.
 */
export function withRandomRegions<Network extends Description>(
  random: Random,
  network: Network,
  outsiders: readonly SwitchDescription['protocol'][] = [],
): Network {
  const regions = random.shuffled(REGIONS).slice(0, random.pick([1, 1, 2, 2, 3]));
  const outsiderShare = outsiders.length === 0 ? 0 : random.pick([0, 0.2, 0.4]);
  const switches = entriesOf(network.switches).map(
    ([name, settings]) =>
      [
        name,
        {
          ...(typeof settings === 'number' ? { priority: settings } : settings),
          ...random.pick(regions),
          'msti1-priority': random.pick(PRIORITIES),
          'msti2-priority': random.pick(PRIORITIES),
          ...(random.chance(outsiderShare) && { protocol: random.pick(outsiders) }),
        },
      ] as const,
  );
  const withSettings = (end: string | EndDescription): EndDescription => ({
    ...(typeof end === 'string' ? { switch: end } : end),
    ...(random.chance(0.3) && { 'msti1-cost': random.pick(COSTS) }),
    ...(random.chance(0.2) && { 'msti2-priority': 16 * random.between(0, 15) }),
  });
  const links = (network.links as LinkDescription[]).map((link) => ({
    ...link,
    ends: (typeof link.ends === 'string' ? link.ends.split(' ') : link.ends).map(withSettings),
  }));
  const vlan = random.pick(VLANS);
  const hosts = Object.entries(network.hosts as Record<string, string>).map(
    ([name, on]) => [name, { switch: on, vlan }] as const,
  );
  return { ...network, switches: Object.fromEntries(switches), links, hosts: Object.fromEntries(hosts) };
}

function entriesOf(switches: Description['switches']): [string, number | SwitchDescription | null][] {
  return typeof switches === 'string'
    ? switches.split(' ').map((name) => [name, null])
    : Object.entries(switches);
}

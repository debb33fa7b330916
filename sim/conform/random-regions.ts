// Puts a network's switches into MST regions at random, with random priorities and costs in each instance.
import type { Random } from '../../base/random.js';
import type { SwitchDescription } from '../../topology/description.js';
import type { RandomNetwork } from './random-scenario.js';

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

/** `outsiders` are the protocols that some switches run in place of the network's. All hosts share one VLAN. */
export function withRandomRegions(
  random: Random,
  network: RandomNetwork,
  outsiders: readonly SwitchDescription['protocol'][] = [],
): Omit<RandomNetwork, 'hosts'> & { readonly hosts: Record<string, { switch: string; vlan: number }> } {
  const regions = random.shuffled(REGIONS).slice(0, random.pick([1, 1, 2, 2, 3]));
  const outsiderShare = outsiders.length === 0 ? 0 : random.pick([0, 0.2, 0.4]);
  const switches = Object.entries(network.switches).map(([name, settings]) => [
    name,
    {
      ...settings,
      ...random.pick(regions),
      'msti1-priority': random.pick(PRIORITIES),
      'msti2-priority': random.pick(PRIORITIES),
      ...(random.chance(outsiderShare) && { protocol: random.pick(outsiders) }),
    },
  ]);
  const links = network.links.map((link) => ({
    ...link,
    ends: link.ends.map((end) => ({
      ...end,
      ...(random.chance(0.3) && { 'msti1-cost': random.pick(COSTS) }),
      ...(random.chance(0.2) && { 'msti2-priority': 16 * random.between(0, 15) }),
    })),
  }));
  const vlan = random.pick(VLANS);
  const hosts = Object.entries(network.hosts).map(([name, on]) => [name, { switch: on, vlan }] as const);
  return {
    switches: Object.fromEntries(switches) as RandomNetwork['switches'],
    links,
    hosts: Object.fromEntries(hosts),
  };
}

// Puts a network's switches into MST regions at random, with random priorities and costs in each instance.
const CAMPUS = { region: 'campus', msti1: '10', msti2: '20,30' };
/** Each of the others differs from the first in one way. All have instances 1 and 2. */
const REGIONS = [
  CAMPUS,
  { ...CAMPUS, region: 'lab' },
  { ...CAMPUS, revision: 1 },
  { ...CAMPUS, msti1: '10,30', msti2: '20' },
];
const VLANS = [1, 10, 20, 30];
const PRIORITIES = [0, 4096, 32768, 32768];
const COSTS = [1, 2, 19, 100];

const mapValues = (entries, change) =>
  Object.fromEntries(entries.map(([name, value]) => [name, change(value)]));
const wordsOf = (list) => (typeof list === 'string' ? list.split(' ') : list);

/** For a random network, or one of `conform`'s. Its hosts all get one VLAN. Some switches run one of `outsiders`. */
export function withRandomRegions(random, network, outsiders = []) {
  const regions = random.shuffled(REGIONS).slice(0, random.pick([1, 1, 2, 2, 3]));
  const outsiderShare = outsiders.length === 0 ? 0 : random.pick([0, 0.2, 0.4]);
  const named =
    typeof network.switches === 'string'
      ? wordsOf(network.switches).map((name) => [name])
      : Object.entries(network.switches);
  const switches = mapValues(named, (settings) => ({
    ...(typeof settings === 'number' ? { priority: settings } : settings),
    ...random.pick(regions),
    'msti1-priority': random.pick(PRIORITIES),
    'msti2-priority': random.pick(PRIORITIES),
    ...(random.chance(outsiderShare) && { protocol: random.pick(outsiders) }),
  }));
  const withSettings = (end) => ({
    ...(typeof end === 'string' ? { switch: end } : end),
    ...(random.chance(0.3) && { 'msti1-cost': random.pick(COSTS) }),
    ...(random.chance(0.2) && { 'msti2-priority': 16 * random.between(0, 15) }),
  });
  const links = network.links.map((link) => ({ ...link, ends: wordsOf(link.ends).map(withSettings) }));
  const vlan = random.pick(VLANS);
  const hosts = mapValues(Object.entries(network.hosts), (name) => ({ switch: name, vlan }));
  return { ...network, switches, links, hosts };
}

/** Turns half of the changes of a priority or a cost into changes in one instance. */
export function inRandomInstances(random, events) {
  return events.map((event) => {
    const [verb, name, ...rest] = event.do.split(' ');
    if (!['priority', 'cost'].includes(verb) || random.chance(0.5)) return event;
    const value = verb === 'cost' ? rest.join(' ') : random.pick(PRIORITIES);
    return { ...event, do: `msti-${verb} ${name} ${random.between(1, 2)} ${value}` };
  });
}

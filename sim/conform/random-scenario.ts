// Random networks and random faults, as descriptions, so that a failing one can be saved and run again.
import type {
  Description,
  EndDescription,
  EventDescription,
  LinkDescription,
} from '../../topology/description.js';
import type { Random } from '../../base/random.js';

export const FAULT_KINDS = [
  'link',
  'port',
  'one-way',
  'switch',
  'controller',
  'restart',
  'hang',
  'swap',
  'priority',
  'cost',
] as const;

export type FaultKind = (typeof FAULT_KINDS)[number];

const MAX_SWITCHES = 9;
const MAX_FAULTS = 6;
// Few values, so that ties are common.
const PRIORITIES = [0, 4096, 4096, 32768, 32768, 32768, 65535];
const COSTS = [1, 1, 1, 2, 4, 19, 19, 100];
/** The gap before a fault is up to one of these: at once, within a timer, or on a network at rest. */
const GAPS_S = [0, 0.005, 0.1, 1, 3, 8, 25, 60];

export interface RandomLink extends LinkDescription {
  readonly name: string;
  readonly ends: readonly (EndDescription & { readonly port: string })[];
}

export interface RandomNetwork extends Description {
  readonly switches: Readonly<Record<string, { readonly priority: number }>>;
  readonly hosts: Readonly<Record<string, string>>;
  readonly links: readonly RandomLink[];
}

/** A connected network with cables, hubs, parallel links and self-loops. Switch s1 has the host h1, and so on. */
export function randomNetwork(random: Random, maxSwitches = MAX_SWITCHES): RandomNetwork {
  const names = Array.from({ length: random.between(2, maxSwitches) }, (_, index) => `s${index + 1}`);
  const groups = names.slice(1).map((name, index) => [names[random.between(0, index)]!, name]);
  for (let extra = random.between(1, names.length + 1); extra > 0; extra--) {
    groups.push(random.chance(0.15) ? [...random.pick(groups)] : [random.pick(names), random.pick(names)]);
  }
  const ports = new Map<string, number>();
  const evenCost = random.chance(0.5) ? random.pick(COSTS) : undefined;
  const links = random.shuffled(groups).map((group, index): RandomLink => {
    const shared = random.chance(0.2);
    const members = [
      ...group,
      ...Array.from({ length: shared ? random.between(0, 2) : 0 }, () => random.pick(names)),
    ];
    const cost = evenCost ?? random.pick(COSTS);
    const ends = members.map((name) => {
      ports.set(name, (ports.get(name) ?? 0) + 1);
      return {
        switch: name,
        port: `eth${ports.get(name)}`,
        cost: random.chance(0.1) ? random.pick(COSTS) : cost,
        ...(random.chance(0.1) && { priority: 16 * random.between(0, 15) }),
      };
    });
    return {
      name: `${shared ? 'hub' : 'cable'}${index + 1}`,
      shared,
      'delay-ms': random.pick([0.25, 1, 1, 5, 20]),
      ends,
    };
  });
  return {
    switches: Object.fromEntries(names.map((name) => [name, { priority: random.pick(PRIORITIES) }])),
    hosts: Object.fromEntries(names.map((name, index) => [`h${index + 1}`, name])),
    links,
  };
}

/**
 * Faults that overlap and follow one another at any distance. About half are mended later, and one-way
 * failures always are, because until then no tree is the right one. `protocols` are what a swap may choose.
 */
export function randomFaults(
  random: Random,
  network: RandomNetwork,
  kinds: readonly FaultKind[],
  protocols: readonly string[],
): EventDescription[] {
  const events: EventDescription[] = [];
  const after = (at: number): number => Number((at + random.fraction() * random.pick(GAPS_S)).toFixed(3));
  let at = random.pick([0, 5, 40]);
  for (let count = random.between(1, MAX_FAULTS); count > 0; count--) {
    const kind = random.pick(kinds);
    const [fault, mend] = wordsFor(kind, random, network, protocols);
    at = after(at);
    events.push({ at, do: fault });
    if (mend && (kind === 'one-way' || random.chance(0.5))) events.push({ at: after(at), do: mend });
  }
  return events.sort((a, b) => a.at - b.at);
}

function wordsFor(
  kind: FaultKind,
  random: Random,
  { switches, links }: RandomNetwork,
  protocols: readonly string[],
): [fault: string, mend?: string] {
  const names = Object.keys(switches);
  // The root's faults are the hardest, so it gets more than its share.
  const root = names.reduce((best, name) =>
    switches[name]!.priority < switches[best]!.priority ? name : best,
  );
  const name = random.chance(0.4) ? root : random.pick(names);
  const link = random.pick(links);
  const end = random.pick(link.ends);
  const port = `${end.switch} ${end.port}`;
  switch (kind) {
    case 'link':
      return [`link ${link.name} down`, `link ${link.name} up`];
    case 'port':
    case 'one-way':
      return [`${kind} ${port} down`, `${kind} ${port} up`];
    case 'switch':
    case 'controller':
      return [`${kind} ${name} stop`, `${kind} ${name} start`];
    case 'restart':
      return [`controller ${name} restart`];
    case 'hang':
      return [`controller ${name} hang`, `controller ${name} resume`];
    case 'swap':
      return [`swap ${name} ${random.pick(protocols)}`];
    case 'priority':
      return [`priority ${name} ${random.pick(PRIORITIES)}`];
    case 'cost':
      return [`cost ${port} ${random.pick(COSTS)}`];
  }
}

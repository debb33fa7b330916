// One random network with random faults, held to every property.
import { deliveryFault } from '../../dist/sim/conform/delivery.js';
import { FAULT_KINDS, randomFaults, randomNetwork } from '../../dist/sim/conform/random-scenario.js';
import { simulate } from '../../dist/sim/index.js';
import { describeViolation } from '../../dist/sim/simulation.js';
import { Random } from '../../dist/base/random.js';
import { excusesFor } from './exclusions.js';
import { fabricTrial } from './fabric-trial.js';
import { inRandomInstances, withRandomRegions } from './random-regions.js';

const FLIGHT_S = 0.5;
/** Each has three trees to run. */
const MSTP_SWITCHES = 7;

/** Resolves to the scenario, what went wrong in it, and the manual's cases that excused a loop. */
export async function trial(protocol, seed, { faults = FAULT_KINDS, swaps = [protocol], reflexes } = {}) {
  if (protocol === 'fabric') return fabricTrial(seed, { faults });
  const random = new Random(seed);
  const network =
    protocol === 'mstp'
      ? withRandomRegions(random, randomNetwork(random, MSTP_SWITCHES), ['rstp', 'stp'])
      : randomNetwork(random);
  const plainEvents = randomFaults(random, network, faults, swaps);
  const events = protocol === 'mstp' ? inRandomInstances(random, plainEvents) : plainEvents;
  // Every host speaks shortly before a fault, so that there are addresses to go stale. No fault may come
  // while the frames are on their way: a rapid protocol may then bring one back to its own switch.
  const moments = events.map(({ at }) => Math.max(at - FLIGHT_S, 0));
  const at = random.pick(moments.filter((moment, index) => index === 0 || events[index - 1].at < moment));
  const sends = Object.keys(network.hosts).map((host) => ({ at, do: `send ${host} broadcast` }));
  const description = { protocol, ...network, events: [...sends, ...events].sort((a, b) => a.at - b.at) };

  const sim = await simulate(description, { seed, reflexes });
  const alarms = events.some((event) => event.do.startsWith('one-way')) ? [] : watchUnheard(sim);
  sim.settle();
  const loops = sim.violations.filter(({ kind }) => kind === 'loop');
  const excuses = await excusesFor(loops, description, { seed, reflexes });
  const failures = sim.violations
    // A storm needs a loop, which is judged by itself.
    .filter((each) => (each.kind === 'storm' ? loops.length === 0 : !excuses[loops.indexOf(each)]))
    .map(describeViolation);
  for (const port of alarms) failures.push(`${port} had the problem unheard, though every link worked`);
  // A loop, even a permitted one, teaches switches wrong addresses.
  const lost = sim.violations.length === 0 && deliveryFault(sim);
  if (lost) failures.push(lost);
  return { description, failures, excuses: excuses.filter(Boolean) };
}

/** The set grows as the simulation runs. */
function watchUnheard(sim) {
  const ports = new Set();
  sim.watch((names) => {
    for (const name of names) {
      for (const port of runningPorts(sim, name))
        if (port.problem === 'unheard') ports.add(`${name}:${port.name}`);
    }
  });
  return ports;
}

function runningPorts(sim, name) {
  try {
    return sim.status(name).ports;
  } catch (error) {
    if (error.code === 'unavailable') return [];
    throw error;
  }
}

/** Tries seeds 1 to `count`. None may fail, and `pinned` must give the seed of every excused loop, by its excuse. */
export async function checkSeeds(t, protocol, count, pinned, faults) {
  const excused = {};
  const only = faults ? ` --faults ${faults.join(' ')}` : '';
  for (let seed = 1; seed <= count; seed++) {
    const { failures, excuses } = await trial(protocol, seed, { faults });
    t.deepEqual(failures, [], `npm run fuzz -- --protocol ${protocol} --seed ${seed} --count 1${only}`);
    for (const excuse of excuses) (excused[excuse] ??= []).push(seed);
  }
  t.deepEqual(excused, pinned);
}

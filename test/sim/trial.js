// One random network with random faults, held to every property.
import { deliveryFault } from '../../dist/sim/conform/delivery.js';
import { FAULT_KINDS, randomFaults, randomNetwork } from '../../dist/sim/conform/random-scenario.js';
import { simulate } from '../../dist/sim/index.js';
import { describeViolation } from '../../dist/sim/simulation.js';
import { Random } from '../../dist/base/random.js';
import { excuseFor } from './exclusions.js';

const FLIGHT_S = 0.5;

/** Resolves to the scenario, what went wrong in it, and the manual's cases that excused a loop. */
export async function trial(protocol, seed, { faults = FAULT_KINDS, swaps = [protocol], reflexes } = {}) {
  const random = new Random(seed);
  const network = randomNetwork(random);
  const events = randomFaults(random, network, faults, swaps);
  // Every host speaks shortly before a fault, so that there are addresses to go stale. No fault may come
  // while the frames are on their way: a rapid protocol may then bring one back to its own switch.
  const moments = events.map(({ at }) => Math.max(at - FLIGHT_S, 0));
  const at = random.pick(moments.filter((moment, index) => index === 0 || events[index - 1].at < moment));
  const sends = Object.keys(network.hosts).map((host) => ({ at, do: `send ${host} broadcast` }));
  const description = { protocol, ...network, events: [...sends, ...events].sort((a, b) => a.at - b.at) };

  const sim = await simulate(description, { seed, reflexes });
  sim.settle();
  const failures = [];
  const excuses = [];
  for (const violation of sim.violations) {
    // A storm needs a loop, which is judged by itself.
    if (violation.kind === 'storm' && sim.violations.some(({ kind }) => kind === 'loop')) continue;
    const passing = violation.kind === 'loop' && violation.endMs !== undefined;
    const excuse = passing && (await excuseFor(violation, description, { seed, reflexes }));
    if (excuse) excuses.push(excuse);
    else failures.push(describeViolation(violation));
  }
  // A loop, even a permitted one, teaches switches wrong addresses.
  const lost = sim.violations.length === 0 && deliveryFault(sim);
  if (lost) failures.push(lost);
  return { description, failures, excuses };
}

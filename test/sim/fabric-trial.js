// One random network under `fabric`, with random faults, traffic all the while, and commands that arrive at odd times.
import { Random } from '../../dist/base/random.js';
import { FAULT_KINDS, randomFaults, randomNetwork } from '../../dist/sim/conform/random-scenario.js';
import { simulate } from '../../dist/sim/index.js';
import { describeViolation } from '../../dist/sim/simulation.js';

const JITTERS_MS = [0, 1, 10, 40];
/** Frames go this long before and after each fault. */
const AROUND_FAULT_S = [-0.2, -0.004, -0.001, 0, 0.003, 0.02, 0.055, 0.1, 1, 3.1];
const TALKS_S = [3.5, 4.5];
/** Longer than a frame is in a controller's hands. */
const TALK_MS = 150;
const REST_MS = 10_000;
const VLANS = [1, 2];

/** Hosts are in two VLANs, and some trunks carry only one. Paths stay shorter than the time that floods get to drain. */
function withVlans(random, { switches, hosts, links }) {
  return {
    switches,
    hosts: Object.fromEntries(
      Object.entries(hosts).map(([name, at]) => [name, { switch: at, vlan: random.chance(0.7) ? 1 : 2 }]),
    ),
    links: links.map((link) => ({
      ...link,
      'delay-ms': Math.min(link['delay-ms'], 5),
      vlans: random.chance(0.2) ? [random.pick(VLANS)] : VLANS,
    })),
  };
}

/** Sends one frame at a time, so that the faults catch them on their way. Adds them to `sent`, for a replay. */
function duplicates(sim, random, names, faults, sent) {
  const found = [];
  const times = faults.flatMap(({ at }) => AROUND_FAULT_S.map((offset) => at + offset));
  for (const at of times.sort((a, b) => a - b)) {
    sim.run(Math.max(1000 * at - sim.nowMs, 0));
    // The simulator cannot tell apart two frames of one pair that are in a controller together.
    if (TALKS_S.some((talk) => Math.abs(1000 * talk - sim.nowMs) < TALK_MS)) continue;
    const [from, to] = [random.pick(names), random.chance(0.6) ? 'broadcast' : random.pick(names)];
    sent.push({ at: sim.nowMs / 1000, do: `send ${from} ${to}` });
    const got = sim.send(from, to);
    if (new Set([from, ...got]).size <= got.length) found.push(`at ${at} s, ${from} to ${to} reached ${got}`);
  }
  return found;
}

/** The hosts that a working path joins to `from`. It is worked out from the description alone. */
function reachable({ hosts, links }, { statuses, cutLinks }, from) {
  const { switch: first, vlan } = hosts[from];
  const controlled = (name) => statuses.get(name)?.controllerAttached;
  const enabled = (end) => statuses.get(end.switch).ports.find(({ name }) => name === end.port).enabled;
  const cables = links
    .filter(({ name, shared, vlans }) => !shared && !cutLinks.has(name) && vlans.includes(vlan))
    .filter(({ ends }) => ends.every((end) => controlled(end.switch) && enabled(end)))
    .map(({ ends }) => ends.map((end) => end.switch));
  const reached = new Set(controlled(first) ? [first] : []);
  for (const name of reached) {
    for (const ends of cables) if (ends.includes(name)) for (const end of ends) reached.add(end);
  }
  const others = Object.keys(hosts).filter((name) => name !== from);
  return others.filter((name) => hosts[name].vlan === vlan && reached.has(hosts[name].switch));
}

/** Twice: the first frames go through the controller, and the second by the rules that they brought. */
function deliveryFaults(sim, network, jitterMs) {
  const view = sim.view();
  const faults = [];
  for (const round of ['first', 'second']) {
    for (const from of Object.keys(network.hosts)) {
      const others = reachable(network, view, from);
      for (const to of ['broadcast', ...Object.keys(network.hosts).filter((name) => name !== from)]) {
        const wanted = others.filter((name) => to === 'broadcast' || name === to).join();
        const got = sim.send(from, to).join();
        if (got !== wanted)
          faults.push(`the ${round} frame from ${from} to ${to} reached [${got}], not [${wanted}]`);
      }
    }
    sim.run(100 + 40 * jitterMs);
  }
  return faults;
}

/** Resolves as `trial` does. Nothing is excused. */
export async function fabricTrial(seed, { faults = FAULT_KINDS } = {}) {
  const random = new Random(seed);
  const network = withVlans(random, randomNetwork(random));
  const jitterMs = random.pick(JITTERS_MS);
  const events = randomFaults(random, network, faults, ['fabric']);
  const names = Object.keys(network.hosts);
  // Every pair has spoken before the first fault, so that there are routes to get wrong.
  const talk = TALKS_S.flatMap((at) =>
    names.flatMap((from) => names.map((to) => ({ at, do: `send ${from} ${to}` }))),
  );
  const inOrder = (...lists) => lists.flat().sort((a, b) => a.at - b.at);
  const sim = await simulate(
    { protocol: 'fabric', ...network, events: inOrder(talk, events) },
    { seed, jitterMs },
  );
  const sent = [];
  const failures = duplicates(sim, random, names, events, sent);
  sim.run(REST_MS);
  failures.push(...deliveryFaults(sim, network, jitterMs));
  sim.settle();
  failures.push(...sim.violations.map(describeViolation));
  const description = { protocol: 'fabric', ...network, events: inOrder(talk, events, sent) };
  return { description, failures, excuses: [], jitterMs };
}

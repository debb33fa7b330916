// Random networks with random faults: never a loop, at rest the central tree, and frames arrive.
// properties.long.js tries more seeds.
import test from 'ava';
import { simulate } from '../../dist/sim/index.js';
import { excusesFor } from './exclusions.js';
import { checkSeeds, trial } from './trial.js';

for (const protocol of ['pstp', 'stp', 'rstp']) {
  test(`${protocol} survives 12 random fault scenarios with no loop at all`, (t) =>
    checkSeeds(t, protocol, 12, {}));
}

test('the same trial finds the loops of none', async (t) => {
  for (let seed = 1; seed <= 10; seed++) {
    const { failures } = await trial('none', seed, { faults: ['cost'] });
    t.regex(failures[0], /^loop at /);
  }
});

/** Two switches on two links, of which the spare one fails at `at` in the given directions until 90.5 s. */
function spareLinkFails(protocol, at, mute, shared = false) {
  const ends = (port) => ['s1', 's2'].map((name) => ({ switch: name, port }));
  return {
    protocol,
    switches: { s1: { priority: 0 }, s2: {} },
    links: [{ ends: ends('eth1') }, { ends: ends('eth2'), shared }],
    events: [
      ...mute.map((name) => ({ at, do: `one-way ${name} eth2 down` })),
      ...mute.map((name) => ({ at: 90.5, do: `one-way ${name} eth2 up` })),
    ],
  };
}

/** The deaf port starts afresh on a hub, where the other end keeps its carrier and goes on forwarding. */
const deafFromLinkUp = spareLinkFails('rstp', 30, ['s1'], true);
deafFromLinkUp.events.splice(1, 0, { at: 31, do: 'port s2 eth2 down' }, { at: 32, do: 'port s2 eth2 up' });

for (const [excuse, description] of Object.entries({
  'an unheard designated port on a shared segment': spareLinkFails('pstp', 10, ['s1'], true),
  'a cable that is one-way from the start': spareLinkFails('pstp', 0, ['s1']),
  'an unheard designated port': spareLinkFails('stp', 10, ['s1']),
  'two designated ports that are both unheard': spareLinkFails('rstp', 10, ['s1', 's2']),
  'an edge port facing an unheard designated port': deafFromLinkUp,
})) {
  test(`${excuse} excuses its loop, and no longer one`, async (t) => {
    const [loop] = (await simulate(description)).run(100_000).violations;
    t.deepEqual(await excusesFor([loop], description), [excuse]);
    for (const endMs of [loop.endMs + 1100, undefined]) {
      t.deepEqual(await excusesFor([{ ...loop, endMs }], description), [undefined]);
    }
  });
}

// `conform`'s cases as they stand make each bridge a region of its own, so here they are also run in random regions.
import test from 'ava';
import { Random } from '../../../dist/base/random.js';
import mstp from '../../../dist/controller/protocols/mstp/index.js';
import { CASES } from '../../../dist/sim/conform/cases.js';
import { runCase } from '../../../dist/sim/conform/conform.js';
import { deliveryFault } from '../../../dist/sim/conform/delivery.js';
import { simulate } from '../../../dist/sim/index.js';
import { withRandomRegions } from '../../sim/random-regions.js';

test("mstp passes each of conform's cases", async (t) => {
  for (const each of CASES) t.is(await runCase(mstp, { ...each, runs: 2 }, 1), undefined, each.name);
});

test('in regions, they get the right trees, with no loop or lost frame where a case asks that', async (t) => {
  for (const { name, also, network } of CASES) {
    for (let seed = 1; seed <= 3; seed++) {
      const random = new Random(seed);
      const sim = await simulate(withRandomRegions(random, network(random)), { protocol: 'mstp', seed });
      sim.settle();
      const faults = sim.violations.filter(({ kind }) => kind !== 'loop' || also === 'no-loop');
      t.deepEqual(faults, [], `${name}, seed ${seed}`);
      if (also === 'delivery') t.is(deliveryFault(sim), undefined, `${name}, seed ${seed}`);
    }
  }
});

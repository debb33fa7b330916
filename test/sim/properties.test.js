// Random networks with random faults: never a loop, at rest the central tree, and frames arrive.
import test from 'ava';
import { trial } from './trial.js';

const SEEDS = Array.from({ length: 100 }, (_, index) => index + 1);

for (const protocol of ['pstp', 'stp', 'rstp']) {
  test(`${protocol} survives ${SEEDS.length} random fault scenarios`, async (t) => {
    for (const seed of SEEDS) {
      const { failures } = await trial(protocol, seed);
      t.deepEqual(failures, [], `npm run fuzz -- --protocol ${protocol} --seed ${seed} --count 1`);
    }
  });
}

test('the same trial finds the loops of none', async (t) => {
  for (const seed of SEEDS.slice(0, 10)) {
    const { failures } = await trial('none', seed, { faults: ['cost'] });
    t.regex(failures[0], /^loop at /);
  }
});

// `conform`'s cases as they stand make each bridge a region of its own, so here they are also run in random regions.
import test from 'ava';
import mstp from '../../../dist/controller/protocols/mstp/index.js';
import { CASES } from '../../../dist/sim/conform/cases.js';
import { runCase } from '../../../dist/sim/conform/conform.js';
import { withRandomRegions } from '../../sim/random-regions.js';

test("mstp passes each of conform's cases, with and without regions", async (t) => {
  for (const plain of CASES) {
    const network = (random) => withRandomRegions(random, plain.network(random));
    t.is(await runCase(mstp, { ...plain, runs: 2 }, 1), undefined, plain.name);
    t.is(await runCase(mstp, { ...plain, runs: 4, network }, 1), undefined, `${plain.name}, in regions`);
  }
});

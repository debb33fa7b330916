// More seeds than properties.test.js, and one-way failures alone, which cause most of the permitted loops.
// The seed of every excused loop is pinned. Before you add one, replay it and see that the manual permits it.
import test from 'ava';
import { checkSeeds } from './trial.js';

test('pstp, any fault', (t) =>
  checkSeeds(t, 'pstp', 400, {
    'an unheard designated port on a shared segment': [105],
    'a cable that is one-way from the start': [381, 387],
  }));

test('stp, any fault', (t) => checkSeeds(t, 'stp', 400, { 'an unheard designated port': [268, 352] }));

test('rstp, any fault', (t) => checkSeeds(t, 'rstp', 300, { 'counting to infinity': [71, 147, 269] }));

test('fabric, any fault', (t) => checkSeeds(t, 'fabric', 100, {}));

const ONE_WAY = ['one-way'];

test('pstp, one-way failures', (t) =>
  checkSeeds(
    t,
    'pstp',
    100,
    {
      'an unheard designated port on a shared segment': [5, 20, 24, 28, 28, 34, 34, 34, 54, 73, 75, 90],
      'a cable that is one-way from the start': [17],
    },
    ONE_WAY,
  ));

test('stp, one-way failures', (t) =>
  checkSeeds(t, 'stp', 120, { 'an unheard designated port': [34, 54, 64, 74, 90, 118] }, ONE_WAY));

test('rstp, one-way failures', (t) =>
  checkSeeds(
    t,
    'rstp',
    150,
    { 'two designated ports that are both unheard': [7, 135], 'counting to infinity': [147] },
    ONE_WAY,
  ));

test('mstp in regions, among rstp and stp', (t) =>
  checkSeeds(t, 'mstp', 120, { 'counting to infinity': [18, 18, 18, 18, 18] }));

import test from 'ava';
import fc from 'fast-check';
import { MacTable } from '../../dist/dataplane/core/mac-table.js';

test('a full table evicts the longest silent address of the port that holds the most', (t) => {
  const table = new MacTable(100);
  table.learn(1, -1, 1, 0);
  for (let address = 0; address < 1000; address++) table.learn(1, address, 2, address);
  table.learn(1, -2, 3, 1000);
  t.is(table.size, 100);
  t.deepEqual(
    [-1, -2, 901, 902, 999].map((address) => table.lookup(1, address)),
    [1, 3, 0, 2, 2],
  );
});

test('a flush reports a few addresses singly and many at once, and makes room for as many', (t) => {
  const table = new MacTable(1000);
  const reports = [];
  table.onForget = (high, low) => reports.push(low);
  table.onForgetMany = () => reports.push('many');
  for (let address = 0; address < 1000; address++) table.learn(1, address, 1, address);
  table.flush(1, 1000, 999);
  table.flush(1, 1000);
  for (let address = 500; address <= 1500; address++) table.learn(1, address, 2, 1000);
  t.deepEqual(reports, [0, 1, 'many', 500]);
  t.deepEqual([table.size, ...[2, 500, 501, 1500].map((low) => table.lookup(1, low))], [1000, 0, 0, 2, 2]);
});

test('ages are right when the clock passes 32 bits', (t) => {
  const table = new MacTable();
  table.learn(1, 1, 1, 2 ** 32 - 500);
  table.flush(1, 2 ** 32 + 499, 1000);
  t.is(table.size, 1);
  table.flush(1, 2 ** 32 + 500, 1000);
  t.is(table.size, 0);
});

test('it behaves as a Map does, through any mix of learning, moving and flushing', (t) => {
  const port = fc.integer({ min: 1, max: 4 });
  const learn = fc.record({ port, high: fc.nat(2), low: fc.integer({ min: -20, max: 20 }) });
  const steps = fc.array(
    fc.oneof(
      { weight: 9, arbitrary: learn },
      { weight: 1, arbitrary: fc.record({ port, idleMs: fc.nat(60) }) },
    ),
    { maxLength: 300, size: 'max' },
  );
  const property = fc.property(steps, (steps) => {
    const table = new MacTable();
    const model = new Map();
    steps.forEach(({ port, high, low, idleMs }, nowMs) => {
      if (idleMs === undefined) {
        table.learn(high, low, port, nowMs);
        model.set(`${high} ${low}`, { high, low, port, ageMs: steps.length - nowMs });
        return;
      }
      table.flush(port, nowMs, idleMs);
      for (const [key, entry] of model)
        if (entry.port === port && entry.ageMs - (steps.length - nowMs) >= idleMs) model.delete(key);
    });
    t.deepEqual(
      Object.fromEntries(
        [...table.entries(steps.length)]
          .filter(Boolean)
          .map((entry) => [`${entry.high} ${entry.low}`, entry]),
      ),
      Object.fromEntries(model),
    );
    t.is(table.size, model.size);
    t.true(
      steps.every(
        ({ high, low }) =>
          low === undefined || table.lookup(high, low) === (model.get(`${high} ${low}`)?.port ?? 0),
      ),
    );
  });
  fc.assert(property, { seed: 3, numRuns: 100 });
});

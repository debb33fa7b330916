import test from 'ava';
import { PortGuard } from '../../../dist/controller/protocols/common/port-guard.js';

const PORT = { bpduGuard: false, problem: '' };
const HPDU = { kind: 'hpdu' };
const PPDU = { kind: 'ppdu', vector: { bridgeId: '8000.02000000000d' } };
const bpdu = (helloS) => ({ kind: 'config', times: { helloS } });

test('each family reads its own messages, and takes the other for a mismatch', (t) => {
  for (const [family, own, foreign] of [
    ['pstp', HPDU, { kind: 'tcn' }],
    ['ieee', bpdu(2), PPDU],
  ]) {
    const guard = new PortGuard(family, PORT);
    t.true(guard.hear(own, 0));
    t.is(guard.problem(0), '');
    t.false(guard.hear(foreign, 1000));
    t.deepEqual([guard.problem(6999), guard.problem(7000)], ['mismatch', '']);
    t.deepEqual([guard.deadlineMs(1000), guard.deadlineMs(7000)], [7000, Infinity]);
  }
});

test("a mismatch lasts three of the stranger's hellos, within bounds", (t) => {
  const lasts = (helloS) => {
    const guard = new PortGuard('pstp', PORT);
    guard.hear(bpdu(helloS), 0);
    return guard.deadlineMs(0);
  };
  t.deepEqual([0, 4, 255].map(lasts), [6000, 12_000, 30_000]);
});

test('to IEEE, an HPDU only prolongs the mismatch with a bridge that has sent a PPDU', (t) => {
  const guard = new PortGuard('ieee', PORT);
  guard.hear(PPDU, 0);
  guard.hear({ ...HPDU, source: '02:00:00:00:00:0d' }, 1000);
  guard.hear({ ...HPDU, source: '02:00:00:00:00:0e' }, 2000);
  t.is(guard.deadlineMs(2000), 7000);
});

test('BPDU guard trips for good, and a new controller takes that over', (t) => {
  const guard = new PortGuard('pstp', { ...PORT, bpduGuard: true });
  t.is(guard.problem(0), '');
  t.false(guard.hear(HPDU, 0));
  t.is(guard.problem(1e9), 'bpdu-guard');
  t.regex(guard.reason(), /down and up/);
  t.is(new PortGuard('ieee', { bpduGuard: true, problem: 'bpdu-guard' }).problem(0), 'bpdu-guard');
});

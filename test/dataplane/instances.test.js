// Regions in the switch file, and a port's state for each instance.
import test from 'ava';
import { formatConfig } from '../../dist/dataplane/config/format.js';
import { parseConfig } from '../../dist/dataplane/config/parse.js';
import { traceFrame } from '../../dist/dataplane/core/trace.js';
import { frameOf } from '../support/tap.js';
import { Rig } from './rig.js';

const FILE = '1 protocol=mstp tag=dot1q msti1=10,30 msti7=20\na T\nb T\nc T';
const A = '02:00:00:00:00:0a';
const inVlan = (vlan, from = A) => frameOf({ from, tag: `8100${vlan.toString(16).padStart(4, '0')}` });
const state = (instance, port, state) => ({ type: 'instance-state', instance, port, state });
/** Where a broadcast from `a` goes in VLANs 1, 10 and 20. */
const floods = (rig) => [1, 10, 20].map((vlan) => rig.receive('a', inVlan(vlan)).replace(/:\w+/g, ''));

test("the digests are the standard's", (t) => {
  const vlans = Array.from({ length: 4094 }, (_, index) => index + 1);
  const spread = Array.from(
    { length: 32 },
    (_, rest) => `msti${rest + 1}=${vlans.filter((vlan) => vlan % 32 === rest)}`,
  );
  t.deepEqual(
    ['region=r', 'msti1=1-4094', spread.join(' ')].map(
      (words) => new Rig(`1 ${words}\na T`).core.bridge.region.digest,
    ),
    [
      'ac36177f50283cd4b83821d8ab26de62',
      'e13a80f11ed0856acd4ee3476941c73b',
      '9d145c267dbe9fb5d893441be3ba08ce',
    ],
  );
});

test('a file gives a region, and is written back the same', (t) => {
  const text =
    '1 MSTI2-priority=4096 region=Campus revision=1 msti2=20 msti1=30, 10\na T msti2-cost=9 msti2-priority=64';
  const config = parseConfig(text, 'f');
  t.deepEqual(config.region, {
    ...{ name: 'Campus', revision: 1 },
    instances: [
      { id: 1, vlans: '10,30', priority: 32768 },
      { id: 2, vlans: '20', priority: 4096 },
    ],
  });
  t.deepEqual(parseConfig(formatConfig(config), 'f'), config);
  t.like(new Rig(`${text} cost=4`).status.ports[0].instances, [
    { instance: 1, id: 0x8001, cost: 4 },
    { instance: 2, id: 0x4001, cost: 9 },
  ]);
});

test("a region's mistakes are named, with their line", (t) => {
  const many = Array.from({ length: 65 }, (_, index) => `msti${index + 1}=${index + 1}`).join(' ');
  for (const [text, message] of [
    ['msti1=10-20 msti2=20', /f:1: VLAN 20 is in msti1 and in msti2/],
    ['msti1=10 msti01=20', /msti01 is given twice/],
    ['msti0=10', /"0" is no valid instance/],
    ['msti4095=10', /"4095" is no valid instance/],
    ['msti1=', /no valid VLAN/],
    ['msti2-priority=4096', /instance 2 has no VLANs/],
    ['msti1=10 msti1-priority=100', /in steps of 4096/],
    ['msti1=10 msti1-cost=4', /unknown key "msti1-cost" for the first line/],
    [many, /65 instances; a region has at most 64/],
    ['revision=65536', /no valid revision/],
    [`region=${'é'.repeat(17)}`, /no valid region/],
    ['region= revision=1', /no valid region/],
    ['msti1=10\nb T msti2-cost=4', /f:2: the switch has no instance 2 \(it has 1\)/],
  ]) {
    t.throws(() => parseConfig(`1 ${text}\na T`, 'f'), { message });
  }
});

test("a state for one instance holds for its VLANs alone, and a plain state for every instance's", (t) => {
  const rig = Rig.forwarding(FILE);
  rig.controller.send(state(1, 2, 'blocking'), state(0, 3, 'learning'));
  t.deepEqual(floods(rig), ['b', 'c', 'b c']);
  rig.controller.send(state(7, 1, 'learning'), {
    type: 'instance-role',
    instance: 7,
    port: 1,
    role: 'master',
  });
  t.deepEqual(floods(rig), ['b', 'c', 'ingress-blocked']);
  t.regex(traceFrame(rig.core, 'a', inVlan(20)).explanation, /a is master and learning in instance 7/);
  rig.controller.send(...[1, 2, 3].map((port) => ({ type: 'state', port, state: 'forwarding' })));
  t.deepEqual(floods(rig), ['b c', 'b c', 'b c']);
});

test("a rule's output obeys the instance's state", (t) => {
  const rig = Rig.forwarding(`${FILE}\nrule all action=output:b`);
  rig.controller.send(state(1, 2, 'blocking'));
  t.deepEqual(floods(rig), ['b', 'egress-blocked', 'b']);
});

test("a flush or a block forgets one instance's addresses, and a blocked instance learns none", (t) => {
  const rig = Rig.forwarding(FILE);
  const vlans = () => rig.status.macTable.map(({ vlan }) => vlan);
  for (const vlan of [1, 10, 20, 30]) rig.receive('a', inVlan(vlan));
  rig.controller.send({ type: 'instance-flush', instance: 1, port: 1 });
  t.deepEqual(vlans(), [1, 20]);
  rig.controller.send(state(0, 1, 'blocking'));
  t.deepEqual(vlans(), [20]);
  floods(rig);
  t.deepEqual(vlans(), [10, 20]);
});

test('cached verdicts go whenever a port stops forwarding in any instance', (t) => {
  for (const stop of [
    (rig) => rig.controller.send(state(7, 1, 'learning')),
    (rig) => rig.controller.send({ type: 'state', port: 1, state: 'blocking' }),
    (rig) => rig.link('a', false),
    (rig) => rig.pass(3000),
    (rig) => rig.attach({ protocol: 'other', takeover: true }).send(),
  ]) {
    const rig = new Rig(FILE);
    rig.controller = rig.attach();
    rig.controller.send(state(7, 1, 'forwarding'));
    let calls = 0;
    rig.core.cache = { invalidate: () => calls++, forget() {}, collect() {} };
    stop(rig);
    t.is(calls, 1, String(stop));
    t.not(rig.status.ports[0].instances[1].state, 'forwarding');
  }
});

test('only a controller that names the same protocol inherits instance states', (t) => {
  for (const protocol of ['mstp', 'rstp', '']) {
    const rig = new Rig(FILE);
    const root = { instance: 1, rootId: '0001.020000000009', rootPathCost: 4, rootPort: 3 };
    const open = [1, 2, 3].map((port) => ({ type: 'state', port, state: 'forwarding' }));
    rig
      .attach({ protocol: 'mstp' })
      .send(...open, state(1, 2, 'blocking'), { type: 'instance-root', ...root });
    const next = rig.attach({ protocol, takeover: true });
    const { ports, instanceRoots } = next.events[0].body.snapshot;
    next.send();
    const same = protocol === 'mstp';
    t.is(ports[1].state, same ? 'forwarding' : 'blocking');
    t.deepEqual([instanceRoots, rig.status.instanceRoots], same ? [[root], [root]] : [undefined, undefined]);
    t.deepEqual(floods(rig), same ? ['b c', 'c', 'b c'] : ['c', 'c', 'c']);
  }
});

test('a batch or a change that names an unknown instance is refused whole', (t) => {
  const rig = Rig.forwarding(FILE);
  rig.controller.send(state(1, 2, 'blocking'), state(2, 2, 'blocking'));
  t.regex(rig.controller.closed.message, /names instance 2, which this switch does not have/);
  t.deepEqual(floods(rig), ['b c', 'b c', 'b c']);
  t.throws(() => rig.core.configure({ type: 'instance', instance: 2, priority: 0 }), {
    message: /no instance 2/,
  });
  t.throws(() => rig.core.configure({ type: 'add-port', line: 'd T msti2-cost=1' }), {
    message: /no instance 2/,
  });
});

import test from 'ava';
import { Isolation } from '../../dist/lab/net/isolation.js';
import { TopologyIndex } from '../../dist/topology/topology-index.js';
import { courseTopology } from '../../dist/topology/course.js';
import { networkOf } from './support.js';

test('the course network lets exactly three pairs ping', (t) => {
  const topology = courseTopology();
  const isolation = new Isolation(new TopologyIndex(topology));
  const open = topology.hosts.flatMap((a, at) =>
    topology.hosts.slice(at + 1).flatMap((b) => (isolation.between(a, b) ? [] : [`${a.name} ${b.name}`])),
  );
  t.deepEqual(open, ['host0 host2', 'host1 host4', 'host3 host5']);
});

const CASES = [
  ['switches with no link', 'hosts: { a: s1, b: s2 }', 'no cables join them'],
  ['two VLANs', 'hosts: { a: { switch: s1, vlan: 9 }, b: s1 }', 'different VLANs (1 and 9)'],
  [
    'a trunk without the VLAN',
    'hosts: { a: s1, b: s2 }\nlinks: [{ ends: s1 s2, vlans: 2-5 }]',
    'no chain of links carries VLAN 1 between them',
  ],
  [
    'one of two trunks with it',
    'hosts: { a: s1, b: s2 }\nlinks: [{ ends: s1 s2, vlans: 2-5 }, s1 s2]',
    undefined,
  ],
  [
    'two VLANs joined by access ports',
    'hosts: { a: s1, b: { switch: s2, vlan: 2 } }\nlinks: [{ ends: [{ switch: s1, vlan: 1 }, { switch: s2, vlan: 2 }] }]',
    undefined,
  ],
  [
    'two subnets',
    'hosts: { a: { switch: s1, ip: 10.0.1.1/24 }, b: s1 }',
    'different subnets (10.0.1.1/24 and 10.0.0.2/8)',
  ],
  [
    'two nibble sums on one Poli switch',
    'tag: poli\nhosts: { a: s1, b: s1 }',
    'one VLAN, but different Poli extensions (3 and 4)',
  ],
  ['the same without the extension', 'tag: poli-plain\nhosts: { a: s1, b: s1 }', undefined],
  ['the same on one hub', 'tag: poli\nhosts: a b\nlinks: [s1 a b]', undefined],
];

for (const [title, yaml, expected] of CASES) {
  test(`${title}: ${expected ?? 'not isolated'}`, (t) => {
    const network = networkOf(`switches: s1 s2\n${yaml}`);
    t.is(new Isolation(network).between(network.host('a'), network.host('b')), expected);
  });
}

// A switch with no tree, among switches that have one.
import test from 'ava';
import none from '../../dist/controller/protocols/none/index.js';
import { simulate } from '../../dist/sim/index.js';
import { MockDataplane } from '../../dist/sim/mock/index.js';
import { BRIDGE_GROUP, encodeEthernet } from '../../dist/wire/index.js';
import { addressOf, hpdu, ieeeBpdu, ppdu } from './pstp/support.js';

/** Switch s1 has the lowest ID, and those named u run `none`. Each switch has a host: hs1, hu1 and so on. */
function network(protocol, links) {
  const names = [...new Set(links.flatMap((link) => link.split(' ')))].sort();
  const switches = names.map((name, priority) => [
    name,
    name[0] === 'u' ? { protocol: 'none' } : { priority },
  ]);
  const hosts = Object.fromEntries(names.map((name) => [`h${name}`, name]));
  return simulate({ protocol, switches: Object.fromEntries(switches), hosts, links });
}

for (const protocol of ['pstp', 'stp', 'rstp']) {
  test(`${protocol} breaks a ring that runs through switches with no tree`, async (t) => {
    for (const links of [
      ['s1 s2', 's1 u1', 's2 u1'],
      ['s1 s2', 's1 u1', 'u1 u2', 'u2 s2'],
      ['s1 u1', 's1 u1'],
    ]) {
      const sim = (await network(protocol, links)).check();
      const others = sim.topology.hosts.map(({ name }) => name).filter((name) => name !== 'hs1');
      t.deepEqual(sim.send('hs1', 'broadcast'), others, links.join());
    }
  });

  test(`${protocol}: the hosts of a switch with no tree stay reachable when a bridge behind it leaves`, async (t) => {
    for (const [leaver, host] of [
      ['s1', 'hs2'],
      ['s2', 'hs1'],
    ]) {
      const sim = (await network(protocol, ['s1 u1', 'u1 s2'])).check();
      t.deepEqual(sim.do(`switch ${leaver} stop`).check().send(host, 'hu1'), ['hu1']);
    }
  });

  test(`${protocol}: one-way unicast follows a new tree through a switch with none`, async (t) => {
    const sim = (await network(protocol, ['s1 s2', 's1 u1', 's2 u1'])).check();
    sim.send('hs2', 'broadcast');
    t.deepEqual(sim.do('link s1 s2 down').check().send('hu1', 'hs2'), ['hs2']);
  });

  test(`${protocol}: control frames do not circle in a loop of switches with no tree`, async (t) => {
    const sim = await network(protocol, ['s1 u1', 'u1 u2', 'u1 u2', 'u2 u3', 'u3 u1', 'u3 u3']);
    const before = sim.run(40_000).controlFrames;
    const perPortS = (sim.run(10_000).controlFrames - before) / 10 / (2 * sim.topology.links.length);
    t.true(perPortS < 4, `${perPortS} frames a second on each port`);
    t.is(sim.do('switch s1 stop').run(1000).controlFrames, sim.run(10_000).controlFrames);
  });
}

test('PSTP takes over within seconds from a designated bridge that leaves the far side', async (t) => {
  const sim = (await network('pstp', ['s1 s2', 's1 u1', 's2 u1'])).check();
  t.deepEqual(sim.do('link s1 u1 down').run(8000).send('hs1', 'hu1'), ['hu1']);
});

test('PSTP and RSTP see their mismatch through it', async (t) => {
  const sim = (await network('pstp', ['s1 u1', 'u1 s2'])).run(10_000).do('swap s2 rstp').run(30_000).check();
  t.deepEqual([sim.port('s1', 'u1').problem, sim.port('s2', 'u1').problem], ['mismatch', 'mismatch']);
});

test("it passes on what may be a bridge's, unchanged, and nothing of a host's", (t) => {
  const mock = new MockDataplane({ ports: 2 }).attach(none);
  const passes = (frame) => {
    mock.clear();
    mock.receive(1, frame);
    for (const sent of mock.sent(2)) t.deepEqual(sent.frame, frame);
    return mock.sent(2).length === 1;
  };
  const other = (type, bytes = 46, destination = BRIDGE_GROUP) =>
    encodeEthernet({ destination, source: addressOf(9), type, payload: new Uint8Array(bytes) });
  const stopped = [hpdu(9), other(0x88cc), other(0x88b5, 1508), other(0x88b5, 46, '01:80:c2:00:00:0e')];
  t.deepEqual(stopped.filter(passes), []);
  const passed = [ieeeBpdu(9), ppdu(9, 0, 9), hpdu(9), ieeeBpdu(9), other(0x88b5)];
  t.deepEqual(passed.filter(passes), passed);
});

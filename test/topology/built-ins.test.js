import test from 'ava';
import { formatConfig } from '../../dist/dataplane/config/format.js';
import { parseConfig } from '../../dist/dataplane/config/parse.js';
import { simulate } from '../../dist/sim/index.js';
import { loadTopology } from '../../dist/topology/load.js';
import { protocolOf, withProtocol } from '../../dist/topology/protocol.js';

for (const [source, switches, hosts, trunks] of [
  ['line:1', 1, 1, 0],
  ['line:4', 4, 4, 3],
  ['ring:1', 1, 1, 1],
  ['ring:2', 2, 2, 2],
  ['ring:5', 5, 5, 5],
  ['mesh:5', 5, 5, 10],
  ['grid:3x4', 12, 12, 17],
  ['fattree:4', 20, 16, 32],
  ['fat-tree:2', 5, 2, 4],
  ['leaf-spine:3x2', 5, 3, 6],
  ['random:2', 2, 2, 1],
  ['random:20', 20, 20, 29],
]) {
  test(`${source} has its size, valid switch files, and hosts that all reach each other`, async (t) => {
    const sim = (await simulate(source)).check();
    const { topology } = sim;
    t.deepEqual(
      [topology.switches.length, topology.hosts.length, topology.links.length],
      [switches, hosts, hosts + trunks],
    );
    for (const { config } of topology.switches)
      t.deepEqual(parseConfig(formatConfig(config), 'file'), config);
    t.deepEqual(
      sim.send('h1', 'broadcast'),
      topology.hosts
        .slice(1)
        .map(({ name }) => name)
        .sort(),
    );
    for (const { name } of topology.hosts.slice(1)) t.deepEqual(sim.send(name, 'h1'), ['h1']);
  });
}

test('a random network is the same every time, unless it is given another number', async (t) => {
  const linksOf = async (source) => (await loadTopology(source)).links;
  t.deepEqual(await linksOf('random:12'), await linksOf('random:12'));
  t.notDeepEqual(await linksOf('random:12'), await linksOf('random:12:2'));
});

test('the course network has the addresses of the course', async (t) => {
  const { switches, hosts } = await loadTopology('course');
  t.deepEqual(
    switches.map(({ config }) => `${config.priority} ${config.tag}`),
    ['14 poli', '10 poli', '19 poli'],
  );
  t.deepEqual(hosts[4], { name: 'host4', mac: 'de:ad:be:ef:07:02', ip: '192.168.1.5/24' });
});

test('a protocol applies to every switch, as a name or as a whole path', async (t) => {
  const topology = await loadTopology('line:2');
  const chosen = (protocol) => withProtocol(topology, protocol).switches.map(protocolOf);
  t.deepEqual(chosen(undefined), ['pstp', 'pstp']);
  t.deepEqual(chosen('rstp'), ['rstp', 'rstp']);
  t.is(chosen('./mine.js')[1], `${process.cwd()}/mine.js`);
});

for (const [source, message] of [
  ['ring', /Write it like ring:5/],
  ['ring:0', /Write it like ring:5/],
  ['grid:3', /Write it like grid:3x4/],
  ['fattree:3', /even number/],
  ['torus:3', /neither a file nor a built-in topology. Use course, line:N/],
  ['missing.yaml', /missing.yaml: no such file/],
  ['line:99999999999999999999', /the limit is 10,000 switches/],
  ['mesh:10000', /at most 4095 ports/],
]) {
  test(`${source} is refused`, (t) => t.throwsAsync(loadTopology(source), { message }).then(() => {}));
}

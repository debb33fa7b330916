// topology.in and scenario.in.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { parseScenarioIn } from '../../dist/topology/scenario-in.js';
import { parseTopologyIn } from '../../dist/topology/topology-in.js';
import { REPOSITORY } from '../support/processes.js';

const TOPOLOGY = readFileSync(join(REPOSITORY, 'configs/topology.in'), 'utf8');
const SCENARIO = readFileSync(join(REPOSITORY, 'configs/scenario.in'), 'utf8');
const topologyOf = (text) => parseTopologyIn(text, 'f', 'example');
const scenarioOf = (text) => parseScenarioIn(text, 'f', topologyOf(TOPOLOGY));

test('segments become links, and ports cost 1 in one VLAN with no edge and no ageing', (t) => {
  const { switches, links } = topologyOf(TOPOLOGY);
  t.deepEqual(
    links.map(
      ({ name, shared, ends }) => `${name} ${shared} ${ends.map(({ node, port }) => `${node}:${port}`)}`,
    ),
    [
      'seg0 true b0:p0,b2:p1,h0:eth0',
      'seg1 false b0:p1,b1:p0',
      'seg2 true b1:p1,b2:p0,h1:eth0',
      'seg3 false b2:p2,h2:eth0',
    ],
  );
  t.like(switches[0].config, {
    priority: 100,
    ageingS: 0,
    ports: [{ cost: 1, edge: false, trunk: false, untaggedVlan: 1, link: 'shared' }, { link: undefined }],
  });
});

test('any white space, comments and capitals read the same', (t) => {
  for (const change of [
    (text) => text.replace(/\s+/g, ' '),
    (text) => text.replace(/\s+/g, '\n\t'),
    (text) => `# bridge 9\n${text.replaceAll('\n', '# note\n')}`,
    (text) => text.toUpperCase(),
  ]) {
    t.deepEqual(topologyOf(change(TOPOLOGY)), topologyOf(TOPOLOGY));
    t.deepEqual(scenarioOf(change(SCENARIO)), scenarioOf(SCENARIO));
  }
});

test('sends are put in order of time, which may have a fraction', (t) => {
  const { endMs, sends } = scenarioOf(SCENARIO.replace('64 61', '64 1.1'));
  t.deepEqual(
    [endMs, ...sends.map(({ atMs, action }) => `${atMs} ${action.host}`)],
    [100_000, '1100 h1', '60000 h0'],
  );
});

for (const [from, to, start] of [
  ['bridges 3', 'bridges 4', 'f:1: num_of_bridges is 4, but the file has 3 bridge lines'],
  ['stations 3', 'stations 2', 'f:3: num_of_stations is 2, but the file has 3 station lines'],
  ['bridges 3', 'bridges 10001', 'f:1: the limit is 10,000 switches'],
  ['segments 4', 'segments 9999999999', 'f:2: the limit is 200,000 links'],
  ['num_of_segments 4', '', 'f:1: num_of_segments is missing'],
  ['segments 4', 'segments 4\nnum_of_segments 4', 'f:3: num_of_segments is on line 2 already'],
  ['1 200 2', '1 0100 2', 'f:6: bridge ID 100 is on line 5 already'],
  ['1 200 2', '0 200 2', 'f:6: bridge 0 is on line 5 already'],
  ['1 200 2', '1 -200 2', 'f:6: "-200" is no valid bridge ID'],
  ['1 200 2', '1 200 1', 'f:6: a bridge has at least 2 ports'],
  ['1 200 2', '1 200 3', 'f:6: bridge 1 has 3 ports, but the file lists 2'],
  ['port 3 1 1 2', 'port 3 1 1 4', 'f:12: there is no segment 4. As num_of_segments is 4, use 0 to 3'],
  ['port 3 1 1 2', 'port 3 1 3 2', 'f:12: there is no bridge 3'],
  ['port 3 1 1 2', 'port 3 2 1 2', 'f:12: there is no port 2'],
  ['port 3 1 1 2', 'port 3 0 1 2', "f:12: bridge 1's port 0 is on line 11 already"],
  ['port 3 1 1 2', 'port 2 1 1 2', 'f:12: MAC 2 is on line 11 already'],
  ['port 3 1 1 2', 'port 3 1 1', 'f:12: this port line is too short'],
  ['port 3 1 1 2', 'port 3 1 1 2 2', 'f:12: this port line is too long'],
  ['port 3 1 1 2', 'prot 3 1 1 2', 'f:12: unknown word "prot"'],
  ['station 9 2', 'station 10 2', 'f:19: there is no MAC 10'],
  ['station 9 2', 'station 9 1', 'f:19: station ID 1 is on line 18 already'],
]) {
  test(`topology.in: ${start}`, (t) => {
    t.throws(() => topologyOf(TOPOLOGY.replace(from, to)), {
      message: (message) => message.startsWith(start),
    });
  });
}

for (const [from, to, start] of [
  ['sends 2', 'sends 3', 'f:2: num_station_sends is 3, but the file has 2'],
  ['send 8 8', 'send 12 8', 'f:4: there is no station with the MAC 12'],
  ['send 8 8', 'send 3 8', "f:4: MAC 3 is a bridge's port"],
  ['8 8 7', '8 8 77', 'f:4: there is no station with the MAC 77'],
  ['64 61', '65536 61', 'f:4: the limit is 65,535 bytes'],
  ['64 61', '64 6,1', 'f:4: "6,1" is no time'],
  ['time 100', 'time 1000001', 'f:1: the limit is 1,000,000 seconds'],
]) {
  test(`scenario.in: ${start}`, (t) => {
    t.throws(() => scenarioOf(SCENARIO.replace(from, to)), {
      message: (message) => message.startsWith(start),
    });
  });
}

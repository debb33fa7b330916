import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import ava from 'ava';
import { REPOSITORY, scratchDir, TREESWITCH, treeswitch, until } from '../support/processes.js';

// Each test keeps a processor busy, so nothing is gained by running them at once.
const test = ava.serial;
const EXAMPLE = ['configs/topology.in', 'configs/scenario.in'];
const sim = (...args) => treeswitch(['sim', ...args], { cwd: REPOSITORY });

/** Bridges with these IDs in a row, and a station at each end. */
function chain(ids) {
  const count = ids.length;
  return [
    `num_of_bridges ${count} num_of_segments ${count + 1} num_of_stations 2`,
    ...ids.map((id, n) => `bridge ${n} ${id} 2 port ${2 * n} 0 ${n} ${n} port ${2 * n + 1} 1 ${n} ${n + 1}`),
    `station ${2 * count} 0 0 station ${2 * count + 1} 1 ${count}`,
  ].join('\n');
}

function simFiles(t, topology, scenario, ...flags) {
  const cwd = scratchDir(t, { 'topology.in': topology, 'scenario.in': scenario });
  return treeswitch(['sim', 'topology.in', 'scenario.in', ...flags], { cwd });
}

for (const protocol of ['pstp', 'stp', 'rstp']) {
  test(`three bridges in a row learn the sender, and keep it past the ageing time (${protocol})`, async (t) => {
    const scenario = 'end_time 800 num_station_sends 1 station_send 6 6 7 207 100';
    const { status, stdout } = await simFiles(
      t,
      chain([100, 200, 300]),
      scenario,
      '--json',
      '--protocol',
      protocol,
    );
    const { bridges } = JSON.parse(stdout);
    t.is(status, 0);
    t.deepEqual(
      bridges.map(({ id, rootId, rootPathCost, rootPort }) => [id, rootId, rootPathCost, rootPort]),
      [
        [100, 100, 0, null],
        [200, 100, 1, 0],
        [300, 100, 2, 0],
      ],
    );
    for (const { ports, fdb } of bridges) {
      t.like(ports, [
        { port: 0, state: 'forwarding' },
        { port: 1, state: 'forwarding' },
      ]);
      t.deepEqual(fdb, [{ mac: 6, port: 0 }]);
    }
  });
}

test('the source is learned, not the station that sends it, and a late send does not happen', async (t) => {
  const scenario = 'end_time 50 num_station_sends 2 station_send 5 5 4 64 51 station_send 4 5 0 64 10';
  const { stdout } = await simFiles(t, chain([1, 2]), scenario);
  t.is(stdout.match(/learned MAC +on port\n +5 +0\n/g).length, 2);
  t.regex(stdout, /1 event comes after that/);
});

test('bridge IDs of any size are compared and printed exactly', async (t) => {
  const ids = ['100000000000000000000001', '100000000000000000000000', '0900000000000000000000000'];
  const { stdout } = await simFiles(t, chain(ids), 'end_time 9 num_station_sends 0', '--json');
  t.deepEqual(stdout.match(/(?<="id": )\d+/g), [ids[0], ids[1], ids[2].slice(1)]);
  t.deepEqual(stdout.match(/(?<="rootId": )\d+/g), [ids[1], ids[1], ids[1]]);
});

test("bridges and ports come in the file's order, and lone or empty segments do no harm", async (t) => {
  const topology = `num_of_bridges 2 num_of_segments 4 num_of_stations 0 bridge 1 7 3 bridge 0 0 2
    port 0 2 1 0 port 1 0 1 2 port 2 1 1 1 port 3 1 0 0 port 4 0 0 1`;
  const { status, stdout } = await simFiles(t, topology, 'end_time 20 num_station_sends 0', '--json');
  t.is(status, 0);
  t.like(JSON.parse(stdout).bridges[0], {
    id: 7,
    rootPort: 1,
    ports: [
      { port: 2, role: 'alternate', state: 'blocking' },
      { port: 0, role: 'designated', state: 'forwarding' },
      { port: 1, role: 'root', state: 'forwarding' },
    ],
  });
});

test('a chain of 60 bridges finds its root, and RSTP says why it cannot', async (t) => {
  const ids = Array.from({ length: 60 }, (_, n) => 1000 - n);
  const { status, stdout } = await simFiles(t, chain(ids), 'end_time 60 num_station_sends 0', '--json');
  t.is(status, 0);
  t.like(JSON.parse(stdout).bridges[0], { rootId: 941, rootPathCost: 59 });
  const wide = await sim('line:25', '--protocol', 'rstp');
  t.is(wide.status, 1);
  t.regex(wide.stdout, /VIOLATION: .*\nSTP and RSTP reach at most max-age hops/);
});

test("the tables and the timeline use the file's own numbers", async (t) => {
  const { stdout } = await sim(...EXAMPLE, '--events');
  t.regex(stdout, /role +b2:p0 +alternate: .*root 100 cost 1 from 200 port p1/);
  t.regex(stdout, /60\.001 +frame +b0:p0 +floods 7 > 8 out of p1/);
  t.regex(
    stdout,
    /b2 \(ID 300\), pstp: root 100 at cost 1 through port 1\n.*\n +0 +seg2 +alternate +blocking/,
  );
  t.regex(stdout, /Converged at [\d.]+ s\.\nNo loop, and the tree is the right one\.\n$/);
});

test('repeated BPDUs are in the timeline only on request', async (t) => {
  const kinds = async (flag) => {
    const { events } = JSON.parse((await sim('line:2', '--json', '--until', '5', flag)).stdout);
    return new Set(events.map(({ kind }) => kind));
  };
  t.deepEqual([...(await kinds('--events'))].sort(), ['bpdu', 'role', 'root', 'state']);
  t.true((await kinds('--repeats')).has('repeat'));
});

test('an end before convergence shows that moment, and says so', async (t) => {
  const { status, stdout } = await sim('ring:3', '--protocol', 'stp', '--until', '20');
  t.is(status, 0);
  t.regex(stdout, /learning[^]*Converged at 30[\d.]* s\. That is after the end/);
});

test('none on a ring exits non-zero, with the loop and the storm', async (t) => {
  const { status, stdout } = await sim(...EXAMPLE, '--protocol', 'none');
  t.is(status, 1);
  t.regex(stdout, /VIOLATION: loop at .*\nVIOLATION: storm at /);
});

test('a run that would take hours is refused at once', async (t) => {
  const { status, stderr } = await sim('grid:10x10', '--until', '1000000');
  t.is(status, 1);
  t.regex(stderr, /the limit is 100,000,000\. End earlier/);
});

for (const file of readdirSync(join(REPOSITORY, 'configs')).filter((name) => name.endsWith('.yaml'))) {
  test(`configs/${file} runs clean`, async (t) => {
    t.like(await sim(`configs/${file}`), { status: 0, stderr: '' });
  });
}

test('--draw writes the network as it ends', async (t) => {
  const file = join(scratchDir(t), 'tree.svg');
  t.is((await sim('course', '--draw', file)).status, 0);
  t.regex(readFileSync(file, 'utf8'), /<svg[^]*switch2/);
});

test('--web serves until it is asked to stop', async (t) => {
  const [command, ...args] = TREESWITCH;
  const child = spawn(command, [...args, 'sim', 'ring:3', '--web'], { stdio: ['ignore', 'pipe', 'inherit'] });
  t.teardown(() => child.kill('SIGKILL'));
  let output = '';
  child.stdout.on('data', (text) => (output += text));
  const [, url] = await until(
    'the address',
    () => /Web view: (http:\/\/127\.0\.0\.1\S+)\n/.exec(output),
    90_000,
  );
  t.is((await fetch(url)).status, 200);
  child.kill('SIGINT');
  t.deepEqual(await once(child, 'exit'), [0, null]);
});

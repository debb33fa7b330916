// The released files load, and end in the same trees, tables and deliveries. When, and in what words, is free.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { simulate } from 'treeswitch/sim';
import { jsonOf, leavesOf, RELEASED, stillHold } from './facts.js';

const filesIn = (folder, ending) =>
  readdirSync(join(RELEASED, folder))
    .filter((name) => name.endsWith(ending))
    .map((name) => `${folder}/${name}`);
const NETWORKS = filesIn('configs', '.yaml');

test('switch files mean the same', async (t) => {
  const facts = [];
  for (const file of [...filesIn('configs', '.cfg'), 'every-key.cfg']) {
    const leaves = leavesOf(await jsonOf(['check', file]));
    facts.push(...leaves.map(([path, value]) => `${file} ${path} ${JSON.stringify(value)}`));
  }
  stillHold(t, 'switch-files', facts);
});

test('sim prints the same trees and tables', async (t) => {
  const facts = [];
  const runs = [
    ['course'],
    ['configs/topology.in', 'configs/scenario.in'],
    ...NETWORKS.map((file) => [file]),
  ];
  for (const args of runs) {
    for (const { name, id, rootId, rootPathCost, rootPort, ports, fdb } of (await jsonOf(['sim', ...args]))
      .bridges) {
      const table = fdb.map(({ mac, port, vlan }) => `${mac} on ${port}${vlan ? ` in ${vlan}` : ''}`);
      facts.push(
        `${args[0]} ${name} is ${id}, root ${rootId} at ${rootPathCost} through ${rootPort}`,
        ...ports.map(
          ({ port, link, role, state, cost }) =>
            `${args[0]} ${name}:${port} ${link} ${role} ${state} ${cost}`,
        ),
        `${args[0]} ${name} knows [${table.sort().join(', ')}]`,
      );
    }
  }
  stillHold(t, 'trees', facts);
});

test('under each protocol, the same ports block and the same hosts hear each other', async (t) => {
  const facts = [];
  for (const source of ['course', 'configs/topology.in', ...NETWORKS]) {
    for (const protocol of ['pstp', 'stp', 'rstp']) {
      const sim = (
        await simulate(source === 'course' ? source : join(RELEASED, source), { protocol })
      ).check();
      const blocked = sim.topology.switches.flatMap(({ name }) =>
        sim.status(name).ports.flatMap((port) => (port.state === 'forwarding' ? [] : `${name}:${port.name}`)),
      );
      const hosts = sim.topology.hosts.map(({ name }) => name);
      const heard = hosts.map((from) => `${from}>${sim.send(from, 'broadcast').sort()}`);
      const reached = hosts.map(
        (from) => `${from}>${hosts.filter((to) => to !== from).flatMap((to) => sim.send(from, to))}`,
      );
      facts.push(
        `${source} ${protocol} closes ${blocked.join(' ')}`,
        `${source} ${protocol} broadcast ${heard.join(' ')}`,
        `${source} ${protocol} unicast ${reached.join(' ')}`,
      );
    }
  }
  stillHold(t, 'deliveries', facts);
});

// One switch of an RSTP triangle at rest.
import { readdirSync, readFileSync } from 'node:fs';
import { setTimeout as pause } from 'node:timers/promises';
import { memoryMb } from '../../e2e/networks.js';
import { TRIANGLE } from '../../support/mesh.js';
import { startTree, withNetworks } from '../networks.js';
import { TRAFFIC_NEEDS } from '../traffic.js';

const IDLE_MS = 10_000;
/** V8 tidies its heap once, some 8 to 20 s after a process falls quiet. */
const BEFORE_IDLE_MS = 23_000;

function cpuMs({ pid }) {
  const threadNs = (id) => Number(readFileSync(`/proc/${pid}/task/${id}/schedstat`, 'utf8').split(' ')[0]);
  return readdirSync(`/proc/${pid}/task`).reduce((sum, id) => sum + threadNs(id), 0) / 1e6;
}

async function atRest(net, contender) {
  const [, { dataplane, controller }] = await startTree(net, contender, 'rstp', TRIANGLE);
  await pause(BEFORE_IDLE_MS);
  const before = cpuMs(dataplane) + cpuMs(controller);
  await pause(IDLE_MS);
  const cpu = (100 * (cpuMs(dataplane) + cpuMs(controller) - before)) / IDLE_MS;
  return [contender, { cpu, dataplaneMb: memoryMb(dataplane.pid), controllerMb: memoryMb(controller.pid) }];
}

export default {
  columns: ['treeswitch', 'sockets', 'ovs'],
  needs: TRAFFIC_NEEDS,
  figures: {
    cpu: ['both processes (% of a core)', 2],
    dataplaneMb: ['dataplane, or `ovs-vswitchd` (MB)', 0],
    controllerMb: ['controller, or `ovsdb-server` (MB)', 0],
  },
  // Side by side, since resting switches do not disturb each other.
  measureAll: (contenders) =>
    withNetworks(contenders.length, async (...nets) =>
      Object.fromEntries(await Promise.all(nets.map((net, index) => atRest(net, contenders[index])))),
    ),
};

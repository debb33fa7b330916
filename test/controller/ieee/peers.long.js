// One tree with other people's bridges, before and after a link is cut.
import test from 'ava';
import { TRIANGLE } from '../../support/mesh.js';
import { NETWORK } from '../../support/netns.js';
import { OPEN_VSWITCH } from '../../support/ovs.js';
import { needing } from '../../support/tools.js';
import {
  agreeOn,
  awaitStatus,
  build,
  kernelBridge,
  openVswitch,
  PATIENCE_MS,
  treeswitch,
} from './switches.js';

async function formsOneTree(t, kinds, check = async () => {}) {
  const { net, nodes } = await build(t, kinds, TRIANGLE);
  const [root, middle] = nodes;
  const stream = root.host.stream(middle.host, { intervalMs: 10 });
  await agreeOn(root, nodes, ['s2:t12']);
  await stream.flows(10, PATIENCE_MS);
  await check(net);
  await net.ip('s0', 'link set dev t01 down');
  await agreeOn(root, nodes, ['s0:t01', 's1:t01']);
  await stream.flows(10, PATIENCE_MS);
  t.is((await stream.stop()).duplicates, 0);
}

const [stp, rstp] = [treeswitch('stp'), treeswitch('rstp')];
const withKernel = needing(test, ...NETWORK);
const withOvs = needing(test, ...NETWORK, ...OPEN_VSWITCH);

const fallenBack = ({ ports }) =>
  ports.filter(({ reason }) => reason.includes('speaks STP')).map(({ name }) => name);

withKernel('stp is the root of kernel bridges', (t) => formsOneTree(t, [stp, kernelBridge, kernelBridge]));

withKernel('stp blocks for kernel bridges', (t) => formsOneTree(t, [kernelBridge, kernelBridge, stp]));

withKernel('rstp falls back on the ports that face a kernel bridge, and on no other', (t) =>
  formsOneTree(t, [kernelBridge, rstp, rstp], async (net) => {
    for (const [name, port] of [
      ['s1', 't01'],
      ['s2', 't02'],
    ]) {
      const status = await awaitStatus(net, name, 'falling back', (now) => fallenBack(now).length > 0);
      t.deepEqual(fallenBack(status), [port]);
    }
  }),
);

withKernel('rstp is the root of kernel bridges', (t) => formsOneTree(t, [rstp, kernelBridge, kernelBridge]));

withOvs('rstp is the root of Open vSwitch, and blocks for it', (t) =>
  formsOneTree(t, [rstp, openVswitch, rstp]),
);

withOvs('rstp recovers through Open vSwitch', (t) => formsOneTree(t, [openVswitch, rstp, openVswitch]));

/** The hosts' VLAN is in the instance, whose states are then the ones that are compared. */
const mstp = treeswitch('mstp', 'region=lab msti1=1');

withOvs('an MST region forms one tree with Open vSwitch and a kernel bridge', async (t) => {
  const cables = { t01: [0, 1], t03: [0, 3], t12: [1, 2], t23: [2, 3], t02: [0, 2] };
  const { net, nodes } = await build(t, [openVswitch, mstp, mstp, kernelBridge], cables);
  const stream = nodes[3].host.stream(nodes[1].host, { intervalMs: 10 });
  await agreeOn(nodes[0], nodes, ['s2:t02', 's3:t23']);
  await stream.flows(10, PATIENCE_MS);
  await net.ip('s0', 'link set dev t01 down');
  await agreeOn(nodes[0], nodes, ['s0:t01', 's1:t01', 's3:t23']);
  await stream.flows(10, PATIENCE_MS);
  t.is((await stream.stop()).duplicates, 0);
  t.is((await net.status('s2')).ports.find(({ name }) => name === 't02').instances[0].role, 'master');
});

withOvs('an MST region is the root of Open vSwitch and a kernel bridge', async (t) => {
  const cables = { t01: [0, 1], t02: [0, 2], t12: [1, 2], t03: [0, 3], t13: [1, 3] };
  const { nodes } = await build(t, [mstp, mstp, openVswitch, kernelBridge], cables);
  await agreeOn(nodes[0], nodes, ['s2:t12', 's3:t13']);
  await t.notThrowsAsync(nodes[2].host.reaches(nodes[3].host, {}, PATIENCE_MS));
});

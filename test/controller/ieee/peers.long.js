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

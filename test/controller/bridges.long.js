// Real switches: frames that only look like a bridge's, a ring through a switch with no tree, and PSTP's failover.
import test from 'ava';
import { BRIDGE_GROUP, encodeEthernet, encodeHpdu, pushTag } from '../../dist/wire/index.js';
import { TRIANGLE } from '../support/mesh.js';
import { NETWORK } from '../support/netns.js';
import { needing } from '../support/tools.js';
import { agreeOn, awaitStatus, build, treeswitch } from './ieee/switches.js';
import { ieeeBpdu } from './pstp/support.js';

const real = needing(test, ...NETWORK);

real("a host's LLDP and HPDU leave its edge port alone, and a priority-tagged BPDU ends it", async (t) => {
  const { net, nodes } = await build(t, Array(2).fill(treeswitch('rstp')), { t01: [0, 1] });
  const { host } = nodes[0];
  await agreeOn(nodes[0], nodes, []);
  const payload = new Uint8Array(46);
  host.send(encodeEthernet({ destination: BRIDGE_GROUP, source: host.mac, type: 0x88cc, payload }));
  host.send(encodeHpdu(host.mac));
  host.send(ieeeBpdu(9).slice(0, 40));
  const status = await awaitStatus(
    net,
    's0',
    'all three',
    (now) => now.port('host').counters.rxControl === 3,
  );
  t.like(status.port('host'), { edge: true, state: 'forwarding', problem: '', lastBpdu: undefined });
  host.send(pushTag(ieeeBpdu(9), { tpid: 0x8100, top: 14, vlan: 0 }));
  const after = await awaitStatus(net, 's0', 'a new root', (now) => now.port('host').role === 'root');
  t.false(after.port('host').edge);
});

for (const protocol of ['pstp', 'rstp']) {
  real(`${protocol} breaks a ring through a switch with no tree`, async (t) => {
    const { nodes } = await build(
      t,
      [protocol, protocol, 'none'].map((name) => treeswitch(name)),
      TRIANGLE,
    );
    await agreeOn(nodes[0], nodes.slice(0, 2), ['s1:t12']);
    const stream = nodes[1].host.stream(nodes[2].host, { intervalMs: 10 });
    await stream.flows(50);
    t.is((await stream.stop()).duplicates, 0);
  });
}

real('unicast to a quiet host follows a PSTP failover, with no duplicate', async (t) => {
  const { net, nodes } = await build(t, Array(3).fill(treeswitch('pstp')), TRIANGLE);
  const [, sender, quiet] = nodes.map(({ host }) => host);
  await agreeOn(nodes[0], nodes, ['s2:t12']);
  await quiet.reaches(sender);
  const stream = sender.stream(quiet, { to: quiet.mac, intervalMs: 10 });
  await stream.flows(10);
  await net.ip('s0', 'link set dev t02 down');
  await agreeOn(nodes[0], nodes, ['s0:t02', 's2:t02']);
  await stream.flows(10);
  t.is((await stream.stop()).duplicates, 0);
});

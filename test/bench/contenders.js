// The three switches under test. Each starts in a namespace, with access ports in VLAN 1 and trunks,
// and resolves to its processes by name.
import { startOvs } from '../support/ovs.js';

async function treeswitch(net, name, { access, trunks, tag = 'dot1q', protocol = 'none', priority = 32768 }) {
  const lines = [
    `${priority} protocol=${protocol} tag=${tag}`,
    ...access.map((port) => `${port} 1`),
    ...trunks.map((port) => `${port} T`),
  ];
  return net.switch(name, lines.join('\n'));
}

async function ovs(net, name, { access, trunks, protocol, priority }) {
  const { vsctl, daemon, server } = await startOvs(net, name, 'other_config:userspace-tso-enable=true');
  const rstp = protocol === 'rstp' ? ` rstp_enable=true other_config:rstp-priority=${priority}` : '';
  await vsctl(
    'add-br br0',
    `set bridge br0 datapath_type=netdev${rstp}`,
    ...access.map((port) => `add-port br0 ${port} tag=1 other_config:rstp-port-admin-edge=true`),
    ...trunks.map(
      (port) => `add-port br0 ${port} other_config:rstp-path-cost=200000 other_config:rstp-admin-p2p-mac=1`,
    ),
  );
  return { dataplane: daemon, controller: server };
}

/** It does not tag, since not every kernel has VLAN filtering. That only favours it. */
async function bridge(net, name, { access, trunks }) {
  const ports = [...access, ...trunks].map((port) => `link set dev ${port} master br0`);
  await net.ip(name, 'link add name br0 type bridge mcast_snooping 0', ...ports, 'link set dev br0 up');
  return {};
}

export const CONTENDERS = { treeswitch, ovs, bridge };

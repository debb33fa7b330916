// The switches under test. Each starts in a namespace, with access ports in VLAN 1 and trunks,
// and resolves to its processes by name.
import { existsSync } from 'node:fs';
import { OPEN_VSWITCH, startOvs } from '../support/ovs.js';
import { ROOT } from '../support/tools.js';

/** With `on`, a dataplane that cannot use the fast path fails, so neither column can measure the other's path. */
const treeswitch =
  (fastPath) =>
  async (net, name, { access, trunks, rules = [], tag = 'dot1q', protocol = 'none', priority = 32768 }) => {
    const lines = [
      `${priority} protocol=${protocol} tag=${tag} fast-path=${fastPath}`,
      ...access.map((port) => `${port} 1`),
      ...trunks.map((port) => `${port} T`),
      ...rules.map((rule) => `rule ${rule}`),
    ];
    return net.switch(name, lines.join('\n'));
  };

async function ovs(net, name, { access, trunks, protocol, priority }) {
  const { vsctl, daemon, server } = await startOvs(net, name, 'other_config:userspace-tso-enable=true');
  const rstp = protocol === 'rstp' ? ` rstp_enable=true other_config:rstp-priority=${priority}` : '';
  await vsctl(
    'add-br br0',
    `set bridge br0 datapath_type=netdev other_config:mac-table-size=16384${rstp}`,
    ...access.map((port) => `add-port br0 ${port} tag=1 other_config:rstp-port-admin-edge=true`),
    ...trunks.map(
      (port) => `add-port br0 ${port} other_config:rstp-path-cost=200000 other_config:rstp-admin-p2p-mac=1`,
    ),
  );
  return { dataplane: daemon, controller: server };
}

/** It does not tag, since not every kernel has VLAN filtering. That only favours it. */
async function bridge(net, name, { access, trunks }) {
  // Where br_netfilter is loaded, it would make the bridge pay for a firewall that the others do not have.
  const firewall = '/proc/sys/net/bridge/bridge-nf-call-iptables';
  if (existsSync(firewall)) await net.run(name, ['tee', firewall], { input: '0' });
  const ports = [...access, ...trunks].map((port) => `link set dev ${port} master br0`);
  await net.ip(name, 'link add name br0 type bridge mcast_snooping 0', ...ports, 'link set dev br0 up');
  return {};
}

/** The veth pair has nothing to start: it joins the hosts directly, and shows what they can do by themselves. */
export const CONTENDERS = {
  treeswitch: { title: 'treeswitch', start: treeswitch('on'), needs: [ROOT] },
  sockets: { title: 'on sockets', start: treeswitch('off') },
  bridge: { title: 'kernel bridge', start: bridge },
  ovs: { title: 'Open vSwitch', start: ovs, needs: OPEN_VSWITCH },
  veth: { title: 'bare veth' },
};

export const SWITCHES = ['treeswitch', 'sockets', 'bridge', 'ovs'];
/** Kernel against kernel, and process against process. */
export const LIKE_FOR_LIKE = [
  ['treeswitch', 'bridge'],
  ['sockets', 'ovs'],
];

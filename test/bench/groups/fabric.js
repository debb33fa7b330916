// 32 TCP flows between two leaves, which four spines join by shaped links.
import { TREESWITCH, until } from '../../support/processes.js';
import { program } from '../../support/tools.js';
import { reaches, withNetworks } from '../networks.js';
import { TRAFFIC_NEEDS } from '../traffic.js';

const LEAVES = ['l0', 'l1'];
const SPINES = ['s0', 's1', 's2', 's3'];

/** What Mininet's `bw=20` does to one end of a link. */
function shape(net, namespace, port) {
  const input = `qdisc add dev ${port} root handle 5:0 htb default 1
class add dev ${port} parent 5:0 classid 5:1 htb rate 20Mbit burst 15k quantum 1514
`;
  return net.exec(namespace, ['tc', '-batch', '-'], { input });
}

async function build(net, protocol) {
  await net.namespace(...LEAVES, ...SPINES);
  const a = await net.host('a', 'l0', 'host', { listen: false });
  const b = await net.host('b', 'l1', 'host', { listen: false });
  for (const leaf of LEAVES) {
    for (const spine of SPINES) {
      await net.cable(leaf, spine, spine, leaf);
      await shape(net, leaf, spine);
      await shape(net, spine, leaf);
    }
  }
  const file = (trunks, ...more) =>
    ['32768 tag=dot1q', ...trunks.map((port) => `${port} T`), ...more].join('\n');
  for (const leaf of LEAVES) net.dataplane(leaf, file(SPINES, 'host 1'));
  for (const spine of SPINES) net.dataplane(spine, file(LEAVES));
  net.spawn('l0', [...TREESWITCH, 'controller', ...LEAVES, ...SPINES, '--protocol', protocol]);
  const atRest = ({ role, state }) => role === 'alternate' || state === 'forwarding';
  for (const name of [...LEAVES, ...SPINES])
    await net.until(name, 'its ports', ({ ports }) => ports.every(atRest));
  await reaches(net, a, b);
  return b;
}

export default {
  columns: ['fabric', 'rstp'],
  titles: { fabric: 'fabric', rstp: 'rstp' },
  ratios: [['fabric', 'rstp']],
  needs: [...TRAFFIC_NEEDS, program('tc', 'iproute2')],
  figures: { tcp: ['32 TCP flows over 4 spines of 20 Mbit/s (Mbit/s)', 1] },
  measure: (protocol, { trafficMs }) =>
    withNetworks(1, async (net) => {
      const b = await build(net, protocol);
      const server = net.spawn('b', ['iperf3', '--server', '--one-off', '--forceflush']);
      await until('iperf3', () => server.output.includes('listening'));
      const options = ['--json', '--parallel=32', '--omit=1', `--time=${(5 * trafficMs) / 1000}`];
      const report = await net.exec('a', ['iperf3', ...options, `--client=${b.ip}`]);
      return { tcp: JSON.parse(report).end.sum_received.bits_per_second / 1e6 };
    }),
};

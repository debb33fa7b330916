// 32 TCP flows between two leaves, which four spines join by shaped links.
import { TREESWITCH, until } from '../../support/processes.js';
import { program } from '../../support/tools.js';
import { reaches, withNetworks } from '../networks.js';
import { TRAFFIC_NEEDS } from '../traffic.js';

const LEAVES = ['l0', 'l1'];
const SPINES = ['s0', 's1', 's2', 's3'];
const SHAPER = ['root', 'tbf', 'rate', '20mbit', 'burst', '15k', 'latency', '50ms'];

async function build(net, protocol) {
  await net.namespace(...LEAVES, ...SPINES);
  const a = await net.host('a', 'l0', 'host', { listen: false });
  const b = await net.host('b', 'l1', 'host', { listen: false });
  for (const leaf of LEAVES) {
    for (const spine of SPINES) {
      await net.cable(leaf, spine, spine, leaf);
      await net.exec(leaf, ['tc', 'qdisc', 'add', 'dev', spine, ...SHAPER]);
      await net.exec(spine, ['tc', 'qdisc', 'add', 'dev', leaf, ...SHAPER]);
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
      const options = ['--json', '--parallel=32', '--omit=1', `--time=${(3 * trafficMs) / 1000}`];
      const report = await net.exec('a', ['iperf3', ...options, `--client=${b.ip}`]);
      return { tcp: JSON.parse(report).end.sum_received.bits_per_second / 1e6 };
    }),
};

// TCP across two switches, where treeswitch passes super-frames whole and where it must cut them itself.
import { withRow } from '../networks.js';
import { tcpGbps, TRAFFIC_NEEDS } from '../traffic.js';

async function inVxlan({ net, a, b }) {
  for (const [index, [host, peer]] of [
    [a, b],
    [b, a],
  ].entries()) {
    const tunnel = `link add vx type vxlan id 1 dstport 4789 remote ${peer.ip} dev eth0`;
    await net.ip(host.name, tunnel, `address add 10.1.0.${index + 1}/24 dev vx`, 'link set vx up');
  }
  return { net, b: { ip: '10.1.0.2' } };
}

export default {
  columns: ['treeswitch', 'sockets'],
  needs: TRAFFIC_NEEDS,
  figures: {
    dot1q: ['TCP, `dot1q` trunk (Gbit/s)', 1],
    vxlan: ['TCP in VXLAN, `dot1q` trunk (Gbit/s)', 1],
    poli: ['TCP, `poli` trunk (Gbit/s)', 1],
  },
  measure: async (contender, tools) => ({
    ...(await withRow(contender, { length: 2 }, async (row) => ({
      dot1q: await tcpGbps(row, tools),
      vxlan: await tcpGbps(await inVxlan(row), tools),
    }))),
    poli: await withRow(contender, { length: 2, tag: 'poli' }, (row) => tcpGbps(row, tools)),
  }),
};

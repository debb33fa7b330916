// The benchmark's networks. Each is built anew for one contender and one round.
import { wireMesh } from '../support/mesh.js';
import { Net } from '../support/netns.js';
import { until } from '../support/processes.js';
import { CONTENDERS } from './contenders.js';

export const reaches = (net, from, to) =>
  until(
    `${from.name} to reach ${to.name}`,
    async () => (await net.run(from.name, ['ping', '-c1', '-W0.2', to.ip])).status === 0,
    60_000,
  );

/** Calls `use` with `count` empty networks, and takes them down afterwards. */
export async function withNetworks(count, use) {
  const nets = await Promise.all(Array.from({ length: count }, () => Net.create()));
  try {
    return await use(...nets);
  } finally {
    await Promise.all(nets.map((net) => net.close()));
  }
}

async function bareVeth(net) {
  await net.namespace('b');
  const a = await net.host('a', 'b', 'eth0', { listen: false });
  await net.ip('b', 'address add 10.0.0.2/24 dev eth0');
  return { a, b: { name: 'b', ip: '10.0.0.2' } };
}

async function switchesInRow(net, start, { length = 1, sparePorts = 0, rules, tag }) {
  const names = Array.from({ length }, (_, index) => `s${index}`);
  const ports = names.map(() => ({ access: [], trunks: [], rules, tag }));
  await net.namespace(...names, 'spare');
  const a = await net.host('a', 's0', 'pa', { listen: false });
  const b = await net.host('b', names.at(-1), 'pb', { listen: false });
  ports[0].access.push('pa');
  for (let index = 0; index < sparePorts; index++) {
    await net.cable('s0', `x${index}`, 'spare', `x${index}`);
    ports[0].access.push(`x${index}`);
  }
  ports.at(-1).access.push('pb');
  for (let index = 1; index < length; index++) {
    await net.cable(names[index - 1], `t${index}`, names[index], `t${index}`);
    for (const end of [index - 1, index]) ports[end].trunks.push(`t${index}`);
  }
  const [first] = await Promise.all(names.map((name, index) => start(net, name, ports[index])));
  return { a, b, first };
}

/**
 * Calls `use` with `{ net, b, first }`: hosts a and b at the ends of a row of `length` switches. The first
 * has `sparePorts` more ports, up and in the same VLAN.
 */
export const withRow = (contender, shape, use) =>
  withNetworks(1, async (net) => {
    const { start } = CONTENDERS[contender];
    const row = await (start ? switchesInRow(net, start, shape) : bareVeth(net));
    await reaches(net, row.a, row.b);
    return use({ net, ...row });
  });

/** Starts a spanning tree on `cables`, with a host on each switch. s0 is the root, and lower numbers win ties. */
export async function startTree(net, contender, protocol, cables) {
  const nodes = await wireMesh(net, cables, { listen: false });
  const switches = await Promise.all(
    nodes.map(({ index, name, trunks }) =>
      CONTENDERS[contender].start(net, name, {
        access: ['host'],
        trunks,
        protocol,
        priority: 4096 * (index + 1),
      }),
    ),
  );
  for (const { host } of nodes.slice(1)) await reaches(net, nodes[0].host, host);
  return switches;
}

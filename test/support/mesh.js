// The cabling of a small network of switches, for tests, the soak and the benchmark to start their own in.

export const TRIANGLE = { t01: [0, 1], t02: [0, 2], t12: [1, 2] };

/**
 * Makes the namespaces s0, s1 and so on, each with a host on its port `host`. `cables` is such as
 * `{ t01: [0, 1] }`: a trunk has the same name at both ends. Resolves to `{ index, name, trunks, host }` for each.
 */
export async function wireMesh(net, cables, hostOptions) {
  const nodes = Array.from({ length: Math.max(...Object.values(cables).flat()) + 1 }, (_, index) => {
    const trunks = Object.keys(cables).filter((port) => cables[port].includes(index));
    return { index, name: `s${index}`, trunks };
  });
  await net.namespace(...nodes.map(({ name }) => name));
  for (const [port, [a, b]] of Object.entries(cables)) await net.cable(`s${a}`, port, `s${b}`, port);
  for (const node of nodes) node.host = await net.host(`h${node.index}`, node.name, 'host', hostOptions);
  return nodes;
}

// Whether a network at rest does its job: frames reach the hosts that they should, once.
import type { Simulation } from '../simulation.js';
import { expectedTree } from '../../topology/tree.js';

/**
 * For networks whose hosts are all in one VLAN, each on a cable of its own. One host of each connected
 * part sends to the others, which stay silent, so an address left on an old path loses the frame.
 */
export function deliveryFault(sim: Simulation): string | undefined {
  const tree = expectedTree(sim.view());
  const hosts = new Set(sim.topology.hosts.map(({ name }) => name));
  const byRoot = new Map<string, string[]>();
  for (const { ends } of sim.topology.links) {
    const host = ends.find(({ node }) => hosts.has(node));
    const port = ends.find(({ node }) => !hosts.has(node));
    if (!host || !port) continue;
    const expected = tree.get(port.node);
    if (!expected?.ports.get(port.port)?.forwarding) continue;
    byRoot.set(expected.rootId, [...(byRoot.get(expected.rootId) ?? []), host.node]);
  }
  for (const [sender, ...others] of byRoot.values()) {
    for (const receiver of others) {
      const copies = sim.send(sender!, receiver).length;
      if (copies > 1) return `a frame from ${sender} reached ${receiver} ${copies} times`;
      if (copies === 0) {
        return `the tree is right, but a frame from ${sender} did not reach ${receiver}: a switch still has its address on the old path. Flush ports when the tree changes`;
      }
    }
  }
  return undefined;
}

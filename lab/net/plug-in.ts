// Plugs a new lab's cables in. All at once, hundreds of switches would each go through one false root after
// another, and the machine could not keep their leases meanwhile. So a large network grows from its root.
import { setTimeout as pause } from 'node:timers/promises';
import type { LinkSpec, SwitchSpec } from '../../topology/model.js';
import type { TopologyIndex } from '../../topology/topology-index.js';
import type { OnProgress } from '../processes/start-network.js';
import type { Cables } from './cables.js';
import type { Lab } from './lab.js';

const LINKS_AT_ONCE = 64;
/** Someone's own controller may never give a port a role. */
const PATIENCE_MS = 2000;
const POLL_MS = 20;

export async function plugIn(lab: Lab, cables: Cables, onProgress?: OnProgress): Promise<void> {
  const links = outwardsFromRoot(lab.network);
  const noticed = ({ ends }: LinkSpec): boolean =>
    ends.every(({ node, port }) => {
      const status = lab.switches.get(node)?.status;
      return status?.ports.find(({ name }) => name === port)?.role !== 'disabled';
    });
  for (let done = 0; done < links.length;) {
    const batch = links.slice(done, (done += LINKS_AT_ONCE));
    lab.startedMs = performance.now();
    await cables.plugIn(batch);
    if (links.length > LINKS_AT_ONCE)
      onProgress?.('Starting links', Math.min(done, links.length), links.length);
    const endMs = performance.now() + PATIENCE_MS;
    while (done < links.length && !batch.every(noticed) && performance.now() < endMs) await pause(POLL_MS);
  }
}

function outwardsFromRoot(network: TopologyIndex): LinkSpec[] {
  const links = new Set<LinkSpec>();
  // A network may be in several parts.
  for (const { name } of network.topology.switches.toSorted(byBridgeId)) {
    const nodes = new Set([name]);
    for (const node of nodes) {
      for (const port of network.portsOf(node)) {
        const link = network.linkAt({ node, port });
        if (links.has(link)) continue;
        links.add(link);
        for (const end of link.ends) nodes.add(end.node);
      }
    }
  }
  return [...new Set([...links, ...network.topology.links])];
}

function byBridgeId({ config: a }: SwitchSpec, { config: b }: SwitchSpec): number {
  return a.priority - b.priority || a.mac.localeCompare(b.mac);
}

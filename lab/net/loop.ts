import { Forest } from '../../base/forest.js';
import type { NetworkView } from '../../topology/network-view.js';

/** Whether the forwarding ports form a cycle, whatever their VLANs. */
export function hasLoop({ topology, statuses }: NetworkView): boolean {
  const forest = new Forest<object, unknown>();
  for (const link of topology.links) {
    for (const end of link.ends) {
      const port = statuses.get(end.node)?.ports.find(({ name }) => name === end.port);
      if (port?.state === 'forwarding') forest.add(end, end.node, link);
    }
  }
  return forest.hasCycle;
}

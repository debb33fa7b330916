import { TreeswitchError } from '../../base/error.js';
import type { Topology } from '../../topology/model.js';

/** Every change runs the whole network again, while the page waits. */
const MAX_SWITCHES = 64;
const MAX_LINK_ENDS = 600;

/** Throws unless a browser can run the network. */
export function checkPlayable({ name, switches, links }: Topology): void {
  const own = switches.find(({ module }) => module !== undefined);
  if (own) {
    throw new TreeswitchError(
      `a playground holds only the built-in protocols, not ${own.module}. Watch that with --web`,
    );
  }
  const ends = links.reduce((sum, link) => sum + link.ends.length, 0);
  if (switches.length <= MAX_SWITCHES && ends <= MAX_LINK_ENDS) return;
  throw new TreeswitchError(
    `${name} has ${switches.length} switches and ${ends} ends of links, and a playground holds at most ` +
      `${MAX_SWITCHES} and ${MAX_LINK_ENDS}. Use a smaller network, or --web`,
    'resource-exhausted',
  );
}

// The loops that the manual permits, each as a condition on what led to the loop. No other is excused.
import { simulate } from '../../dist/sim/index.js';
import { expectedTree } from '../../dist/topology/tree.js';

/** A hello time and a hold time: by then a BPDU has crossed a mended link, or replaced one that was stale. */
const FIRST_BPDU_MS = 3000;

/** Each is asked of every link that the loop crosses. docs/pstp.md and docs/ieee.md state them. */
const CASES = {
  pstp: {
    'a one-way failure on a shared segment': (link) => link.shared && link.mute.length > 0,
    'a cable that is one-way before its ends have heard each other': (link) =>
      link.lately.some((end) => !link.heard.has(end)),
  },
  stp: {
    'a one-way failure': (link) => link.lately.length > 0,
  },
  rstp: {
    'a link that was silent both ways with its carrier up': (link) => link.lately.length > 1,
    'a link that is one-way before a bridge was heard on it': (link) => link.lately.length > 0 && link.edge,
    'counting to infinity': (link) => link.staleRoot,
  },
};

/** The name of the case that permits this loop, if one does. It runs the scenario again to find out. */
export async function excuseFor(loop, description, options) {
  const sim = await simulate(description, options);
  const links = followLinks(sim);
  sim.run(Math.max(loop.timeMs - FIRST_BPDU_MS, 0));
  const stale = new Set(staleClaimants(sim, links));
  sim.watch(() => staleClaimants(sim, links).forEach((name) => stale.add(name)));
  sim.run(loop.timeMs - sim.nowMs);
  for (const { node, port } of loop.ports) {
    const link = links.get(`${node}:${port}`);
    const mute = link.ends.filter((end) => link.mutedUntilMs.get(end) >= loop.timeMs);
    const lately = link.ends.filter((end) => link.mutedUntilMs.get(end) >= loop.timeMs - FIRST_BPDU_MS);
    const staleRoot = stale.has(node);
    const edge = link.ends.some((end) => isEdge(sim, end));
    const protocols = link.nodes.map((name) => sim.view().statuses.get(name)?.protocol);
    const cases = protocols.flatMap((protocol) => Object.entries(CASES[protocol] ?? {}));
    const found = cases.find(([, holds]) => holds({ ...link, mute, lately, staleRoot, edge }));
    if (found) return found[0];
  }
  return undefined;
}

function isEdge(sim, end) {
  const [node, port] = end.split(':');
  return sim
    .view()
    .statuses.get(node)
    ?.ports.find(({ name }) => name === port).edge;
}

/** The switches that claim a better root, or a lower cost, than the links that work can give them. */
function staleClaimants(sim, links) {
  const view = sim.view();
  const failed = [...links.values()].filter((link) => [...link.mutedUntilMs.values()].includes(Infinity));
  const cutLinks = new Set([...view.cutLinks, ...failed.map(({ name }) => name)]);
  return [...expectedTree({ ...view, cutLinks })].flatMap(([name, best]) => {
    const { rootId, rootPathCost } = view.statuses.get(name).root ?? best;
    return (rootId === best.rootId ? rootPathCost < best.rootPathCost : rootId < best.rootId) ? [name] : [];
  });
}

/** By port, as `s1:eth2`: what has happened on its link. */
function followLinks(sim) {
  const links = new Map();
  for (const { name, ends, shared } of sim.topology.links) {
    const link = {
      name,
      shared,
      nodes: ends.map(({ node }) => node),
      ends: ends.map(({ node, port }) => `${node}:${port}`),
      mutedUntilMs: new Map(),
      /** The ends of which an HPDU has crossed since the carrier came up. */
      heard: new Set(),
    };
    for (const end of link.ends) links.set(end, link);
  }
  sim.onEvent(({ timeMs, kind, node, port, text }) => {
    const [verb, from, fromPort, state] = text.split(' ');
    const end = kind === 'action' ? `${from}:${fromPort}` : `${node}:${port}`;
    const link = links.get(end);
    if (verb === 'one-way') link.mutedUntilMs.set(end, state === 'down' ? Infinity : timeMs);
    if (kind === 'state' && text === 'disabled') link.heard.clear();
    if (text.startsWith('sends HPDU') && link.mutedUntilMs.get(end) !== Infinity) link.heard.add(end);
  });
  return links;
}

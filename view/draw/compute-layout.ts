// Lays one topology out: the backbone first, and then all that hangs from it.
import { bridgeIdOf } from '../../wire/vector.js';
import type { Topology } from '../../topology/model.js';
import { arrange } from './backbone.js';
import { cheapest } from './geometry.js';
import { type GraphNode, graphOf } from './graph.js';
import { graphviz } from './graphviz.js';
import type { Layout } from './layout.js';
import { place, type Placement } from './placement.js';

/** The backbone is spread by each of these in turn, until no label is in another's way. */
const SCALES = [1, 1.12, 1.25, 1.4, 1.6, 1.85, 2.2];
/** A network this small fits any screen, so it is given more room from the start. */
const FEW_NODES = 4;
/** Spreading makes everything smaller on a screen, so it has to clear this many collisions per node. */
const SPREAD_PENALTY = 0.1;

export async function computeLayout(topology: Topology): Promise<Layout> {
  const graph = graphOf(topology);
  // A host hangs from a switch or a hub. One that is cabled to another host stands by itself.
  const anchors = new Map<GraphNode, GraphNode>();
  for (const { ends } of graph.wires) {
    const host = ends.find(({ node }) => node.kind === 'host');
    const anchor = ends.find(({ node }) => node.kind !== 'host');
    if (host && anchor) anchors.set(host.node, anchor.node);
  }
  const standing = graph.nodes.filter((node) => !anchors.has(node));
  const numbers = new Map(standing.map((node, number) => [node, number]));
  const pairs = new Map<string, [number, number]>();
  for (const { ends } of graph.wires) {
    const [a, b] = ends.map(({ node }) => numbers.get(node) ?? -1).sort((x, y) => x - y) as [number, number];
    if (a >= 0 && a !== b) pairs.set(`${a} ${b}`, [a, b]);
  }
  const ids = topology.switches.map(({ config }) => bridgeIdOf(config.priority, config.mac));
  const points = arrange(await graphviz(), {
    count: standing.length,
    pairs: [...pairs.values()],
    withHosts: new Set([...anchors.values()].map((anchor) => numbers.get(anchor)!)),
    top: Math.max(0, ids.indexOf(ids.toSorted()[0]!)),
  });

  function* spreads(): Generator<[Placement, number]> {
    for (const scale of standing.length <= FEW_NODES ? SCALES.slice(2) : SCALES) {
      const boxes = standing.map((node, number) => {
        const { x, y } = points[number]!;
        return [node, { x: x * scale, y: y * scale, width: node.width, height: node.height }] as const;
      });
      const placement = place(graph, new Map(boxes), anchors);
      yield [placement, scale];
      if (placement.collisions === 0) return;
    }
  }
  const [[placement]] = cheapest(
    spreads(),
    ([{ collisions }, scale]) => collisions + (scale - 1) * SPREAD_PENALTY * standing.length,
  );
  return { ...graph, ...placement };
}

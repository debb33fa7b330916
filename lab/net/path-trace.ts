// A frame's way between two hosts, put together from what each dataplane says that it would do.
import { carriesVlan } from '../../dataplane/config/config.js';
import type { TraceResult } from '../../proto/model.js';
import { MIN_FRAME_BYTES, newFrame, TYPE_IPV4 } from '../../wire/ethernet.js';
import { decodeTag } from '../../wire/tag.js';
import type { Hop, PathTrace } from '../operations.js';
import { type Endpoint, HOST_PORT, type HostSpec } from '../topology/model.js';
import type { Network } from './network.js';

export interface Tracer {
  readonly network: Network;
  /** Undefined if the switch is not running. */
  ask(end: Endpoint, frame: Uint8Array): Promise<TraceResult> | undefined;
  /** Why nothing sent from this end gets on to its link, if that is so. */
  obstacle(end: Endpoint): string | undefined;
}

/** A copy of the frame that is about to leave `from`. A flood makes many. */
interface Copy extends Pick<PathTrace, 'hops' | 'links'> {
  readonly from: Endpoint;
  readonly frame: Uint8Array;
}

interface DeadEnd extends PathTrace {
  readonly drop: NonNullable<PathTrace['drop']>;
  /** The tree ended it here on purpose, as it does with some copies of every flood. */
  readonly pruned: boolean;
}

/** Follows every copy. If none arrives, the answer is the one that came nearest. */
export async function tracePath(tracer: Tracer, source: HostSpec, target: HostSpec): Promise<PathTrace> {
  const { network } = tracer;
  const frame = newFrame(target.mac, source.mac, TYPE_IPV4, MIN_FRAME_BYTES);
  const copies: Copy[] = [{ from: { node: source.name, port: HOST_PORT }, frame, hops: [], links: [] }];
  const deadEnds: DeadEnd[] = [];
  const entered = new Set<string>();
  for (const { from, frame, hops, links: before } of copies) {
    const link = network.linkAt(from).name;
    const links = [...before, link];
    const obstacle = tracer.obstacle(from);
    if (obstacle) {
      deadEnds.push({ hops, links: before, drop: { ...from, reason: obstacle }, pruned: false });
      continue;
    }
    const tag = decodeTag(frame);
    for (const end of network.peersOf(from)) {
      const stop = (reason: string, way = hops, pruned = false): void =>
        void deadEnds.push({ hops: way, links, drop: { ...end, reason }, pruned });
      if (end.node === target.name) {
        if (!tag) return { hops, links, drop: undefined };
        stop(`it arrives with a tag for VLAN ${tag.vlan}, which a host does not read`);
      }
      // A loop brings a frame to the same port again.
      const visit = `${end.node}/${end.port}/${tag?.vlan}`;
      if (!network.switches.has(end.node) || entered.has(visit)) continue;
      entered.add(visit);

      const result = await tracer.ask(end, frame);
      if (!result) {
        stop(`${end.node} is not running`);
        continue;
      }
      const hop = (egress?: string): Hop[] => [
        ...hops,
        { switch: end.node, link, ingress: end.port, tag, egress, explanation: result.explanation },
      ];
      for (const { port, frame } of result.egress) {
        copies.push({ from: { node: end.node, port }, frame, hops: hop(port), links });
      }
      if (result.action === 'flood' || result.dropReason === 'no-egress') {
        const drop = missedPort(tracer, end.node, result, target);
        deadEnds.push({
          hops: hop(),
          links,
          drop: drop ?? { ...end, reason: leadsNowhere(target) },
          pruned: false,
        });
      } else if (result.action !== 'forward') {
        stop(`${result.dropReason}: ${result.explanation}`, hop(), result.dropReason === 'ingress-blocked');
      }
    }
    if (copies.at(-1)!.from === from && deadEnds.length === 0) {
      deadEnds.push({
        hops,
        links,
        drop: { ...from, reason: `${link} does not lead to ${target.name}` },
        pruned: false,
      });
    }
  }
  const { pruned, ...nearest } = nearestTo(target, deadEnds, network);
  return nearest;
}

function leadsNowhere(target: HostSpec): string {
  return `no forwarding port here leads to ${target.name}`;
}

/** Why a flood passed over the target's own port, if that is on this switch. */
function missedPort(
  tracer: Tracer,
  node: string,
  { vlan, egress }: TraceResult,
  target: HostSpec,
): PathTrace['drop'] {
  const { network } = tracer;
  const end = network.peersOf({ node: target.name, port: HOST_PORT }).find((peer) => peer.node === node);
  if (!end || egress.some(({ port }) => port === end.port)) return undefined;
  const cause = carriesVlan(network.portAt(end)!, vlan) ? 'is not forwarding' : `does not carry VLAN ${vlan}`;
  return { ...end, reason: tracer.obstacle(end) ?? `the port to ${target.name} ${cause}` };
}

function nearestTo(target: HostSpec, deadEnds: readonly DeadEnd[], network: Network): DeadEnd {
  const distances = new Map([[target.name, 0]]);
  for (const [node, distance] of distances) {
    for (const port of network.portsOf(node)) {
      for (const peer of network.peersOf({ node, port })) {
        if (!distances.has(peer.node)) distances.set(peer.node, distance + 1);
      }
    }
  }
  const rank = ({ drop, pruned }: DeadEnd): number =>
    2 * (distances.get(drop.node) ?? distances.size) + Number(pruned);
  // Of equals, the last has come furthest.
  return deadEnds.reduce((best, other) => (rank(other) <= rank(best) ? other : best));
}

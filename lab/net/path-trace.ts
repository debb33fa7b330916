// A frame's way between two hosts, put together from what each dataplane says that it would do.
import { carriesVlan } from '../../dataplane/config/config.js';
import type { TraceResult } from '../../proto/model.js';
import { ETHER_TYPES, IP_PROTOCOLS } from '../../wire/ip.js';
import { encodePacket, type Packet } from '../../wire/packet.js';
import { decodeTag } from '../../wire/tag.js';
import type { Hop, PathTrace } from '../../view/lab-operations.js';
import { type Endpoint, HOST_PORT, type HostSpec } from '../../topology/model.js';
import type { TopologyIndex } from '../../topology/topology-index.js';

export interface Tracer {
  readonly network: TopologyIndex;
  /** Undefined if the switch is not running. */
  ask(end: Endpoint, frame: Uint8Array): Promise<TraceResult> | undefined;
  /** Why nothing sent from this end gets on to its link, if that is so. */
  obstacle(end: Endpoint): string | undefined;
}

type Way = Pick<PathTrace, 'hops' | 'links'>;

/** A copy of the frame that is about to leave `from`. A flood makes many. */
interface Copy extends Way {
  readonly from: Endpoint;
  readonly frame: Uint8Array;
}

/** How much an end explains. The tree ends some copies of every flood, so that says little. */
const [NAMES_A_CAUSE, MAY_BE_THE_TREE, SAYS_NOTHING] = [0, 0.25, 0.5];

/** Follows every copy. If none arrives, the answer is the one that came nearest. */
export function tracePath(
  tracer: Tracer,
  source: HostSpec,
  target: HostSpec,
  headers: Partial<Packet> = {},
): Promise<PathTrace> {
  return new Search(tracer, target).from(source, frameBetween(source, target, headers));
}

/** A ping, as far as `headers` do not make it something else. */
function frameBetween(source: HostSpec, target: HostSpec, headers: Partial<Packet>): Uint8Array {
  const { type = ETHER_TYPES.ipv4, ipSrc, ipDst, srcPort, dstPort } = headers;
  const isIpv4 = type === ETHER_TYPES.ipv4 && !`${ipSrc}${ipDst}`.includes(':');
  return encodePacket({
    src: source.mac,
    dst: target.mac,
    ...(isIpv4 && { ipSrc: source.ip.split('/')[0], ipDst: target.ip.split('/')[0] }),
    ...(isIpv4 && (srcPort ?? dstPort) === undefined && { proto: IP_PROTOCOLS.icmp }),
    ...headers,
  });
}

class Search {
  private readonly network: TopologyIndex;
  /** How many links each node is from the target. */
  private readonly distances: Map<string, number>;
  private readonly copies: Copy[] = [];
  private readonly entered = new Set<string>();
  private nearest: { path: PathTrace; rank: number } | undefined;

  constructor(
    private readonly tracer: Tracer,
    private readonly target: HostSpec,
  ) {
    this.network = tracer.network;
    this.distances = new Map([[target.name, 0]]);
    for (const [node, distance] of this.distances) {
      const peers = this.network.portsOf(node).flatMap((port) => this.network.peersOf({ node, port }));
      for (const peer of peers)
        if (!this.distances.has(peer.node)) this.distances.set(peer.node, distance + 1);
    }
  }

  async from(source: HostSpec, frame: Uint8Array): Promise<PathTrace> {
    const { network, target } = this;
    const start: Copy = { from: { node: source.name, port: HOST_PORT }, frame, hops: [], links: [] };
    this.stop(start, start.from, `its link does not lead to ${target.name}`, SAYS_NOTHING);
    this.copies.push(start);
    for (const copy of this.copies) {
      const obstacle = this.tracer.obstacle(copy.from);
      if (obstacle) {
        this.stop(copy, copy.from, obstacle, NAMES_A_CAUSE);
        continue;
      }
      const way = { hops: copy.hops, links: [...copy.links, network.linkAt(copy.from).name] };
      const tag = decodeTag(copy.frame);
      for (const end of network.peersOf(copy.from)) {
        if (network.switches.has(end.node)) await this.enter(end, copy.frame, way);
        else if (end.node !== target.name) continue;
        else if (tag)
          this.stop(
            way,
            end,
            `it arrives tagged for VLAN ${tag.vlan}, and a host reads no tags`,
            NAMES_A_CAUSE,
          );
        else return { ...way, drop: undefined };
      }
    }
    return this.nearest!.path;
  }

  private async enter(end: Endpoint, frame: Uint8Array, { hops, links }: Way): Promise<void> {
    const tag = decodeTag(frame);
    // A loop brings a frame to the same port again.
    const visit = `${end.node}/${end.port}/${tag?.vlan}`;
    if (this.entered.has(visit)) return;
    this.entered.add(visit);

    const result = await this.tracer.ask(end, frame);
    if (!result) return this.stop({ hops, links }, end, `${end.node} is not running`, NAMES_A_CAUSE);
    const { explanation, dropReason } = result;
    const wayTo = (egress?: string): Way => {
      const hop: Hop = { switch: end.node, link: links.at(-1)!, ingress: end.port, tag, egress, explanation };
      return { hops: [...hops, hop], links };
    };
    if (result.action === 'packet-in') {
      this.stop(wayTo(), end, `${explanation}, and no trace can tell what that will do`, NAMES_A_CAUSE);
    } else if (dropReason && dropReason !== 'no-egress') {
      this.stop(
        wayTo(),
        end,
        `${explanation} [${dropReason}]`,
        dropReason === 'ingress-blocked' ? MAY_BE_THE_TREE : NAMES_A_CAUSE,
      );
    } else {
      this.stop(wayTo(), end, `no port that it leaves by leads to ${this.target.name}`, SAYS_NOTHING);
      if (result.action !== 'forward') this.explainFlood(end, result, wayTo());
    }
    for (const { port, frame } of result.egress)
      this.copies.push({ ...wayTo(port), from: { node: end.node, port }, frame });
  }

  /** Notes each port that leads towards the target, and that the flood passed over. */
  private explainFlood({ node, port: ingress }: Endpoint, { vlan, egress }: TraceResult, way: Way): void {
    const { network } = this;
    for (const port of network.portsOf(node)) {
      const end = { node, port };
      const leadsOn = network.peersOf(end).some((peer) => this.distanceOf(peer.node) < this.distanceOf(node));
      if (!leadsOn || port === ingress || egress.some((out) => out.port === port)) continue;
      const subject = `this port leads towards ${this.target.name}, but`;
      const cause = carriesVlan(network.portAt(end)!, vlan)
        ? this.tracer.obstacle(end)
        : `it does not carry VLAN ${vlan}`;
      this.stop(
        way,
        end,
        `${subject} ${cause ?? 'it is not forwarding'}`,
        cause ? NAMES_A_CAUSE : MAY_BE_THE_TREE,
      );
    }
  }

  private stop({ hops, links }: Way, { node, port }: Endpoint, reason: string, doubt: number): void {
    const rank = this.distanceOf(node) + doubt;
    if (rank > (this.nearest?.rank ?? Infinity)) return;
    this.nearest = { path: { hops, links, drop: { node, port, reason } }, rank };
  }

  private distanceOf(node: string): number {
    return this.distances.get(node) ?? this.distances.size;
  }
}

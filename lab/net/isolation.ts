// Which hosts the configuration keeps apart on purpose, whatever the tree and the links do.
import { BlockList } from 'node:net';
import { carriesVlan, type PortConfig } from '../../dataplane/config/config.js';
import { extensionOf } from '../../wire/tag.js';
import { HOST_PORT, type HostSpec, type LinkSpec, type SwitchSpec } from '../../topology/model.js';
import type { TopologyIndex } from '../../topology/topology-index.js';
import { addressOf } from './wiring.js';

/** How far a host's frames could get with every port forwarding. */
interface Reach {
  /** The links that cables and switches join it to. */
  readonly joined: Set<LinkSpec>;
  /** Of those, where its broadcasts arrive untagged. */
  readonly broadcast: Set<LinkSpec>;
  /** Of those, where its unicasts arrive with no Poli check on the way. */
  readonly unchecked: Set<LinkSpec>;
}

/** One switch, from the port where a frame enters to a port where it might leave. */
type Crossing = (
  tag: number,
  spec: SwitchSpec,
  ingress: PortConfig,
  egress: PortConfig,
) => number | undefined;

const UNTAGGED = 0;

const byCable: Crossing = () => UNTAGGED;

const byVlan: Crossing = (tag, _, ingress, egress) => {
  const vlan = tag === UNTAGGED ? ingress.untaggedVlan : ingress.trunk && tag;
  if (!vlan || !carriesVlan(ingress, vlan) || !carriesVlan(egress, vlan)) return undefined;
  return egress.untaggedVlan === vlan ? UNTAGGED : vlan;
};

const withoutCheck: Crossing = (tag, spec, ingress, egress) =>
  spec.config.tag === 'poli' && !egress.trunk ? undefined : byVlan(tag, spec, ingress, egress);

export class Isolation {
  private readonly reaches = new Map<HostSpec, Reach>();

  constructor(private readonly network: TopologyIndex) {}

  /** Why no ping can pass between the two, or undefined if one should. */
  between(a: HostSpec, b: HostSpec): string | undefined {
    const bothWays = (kind: keyof Reach): boolean =>
      this.reachOf(a)[kind].has(this.linkOf(b)) && this.reachOf(b)[kind].has(this.linkOf(a));
    if (!bothWays('joined')) return 'no cables join them';
    if (!bothWays('broadcast')) {
      const [first, second] = inOrder([this.network.vlanOf(a), this.network.vlanOf(b)]);
      if (first !== second) return `different VLANs (${first || 'none'} and ${second})`;
      return first ? `no chain of links carries VLAN ${first} between them` : 'neither is in a VLAN';
    }
    if (!onSubnet(a, b) || !onSubnet(b, a)) return `different subnets (${a.ip} and ${b.ip})`;
    const [first, second] = inOrder(
      [a, b].map(({ mac }) => extensionOf(Buffer.from(mac.replaceAll(':', ''), 'hex'), 0)),
    );
    if (first === second || bothWays('unchecked')) return undefined;
    return `one VLAN, but different Poli extensions (${first} and ${second})`;
  }

  private linkOf(host: HostSpec): LinkSpec {
    return this.network.linkAt({ node: host.name, port: HOST_PORT });
  }

  private reachOf(host: HostSpec): Reach {
    const reach = this.reaches.get(host) ?? {
      joined: this.spread(host, byCable),
      broadcast: this.spread(host, byVlan),
      unchecked: this.spread(host, withoutCheck),
    };
    this.reaches.set(host, reach);
    return reach;
  }

  /** The links on which the host's frame appears untagged. */
  private spread(host: HostSpec, cross: Crossing): Set<LinkSpec> {
    const { network } = this;
    const queue: [LinkSpec, number][] = [[this.linkOf(host), UNTAGGED]];
    const seen = new Set<string>();
    for (const [link, tag] of queue) {
      for (const end of link.ends) {
        const [spec, ingress] = [network.switches.get(end.node), network.portAt(end)];
        if (!spec || !ingress) continue;
        for (const egress of spec.config.ports) {
          const nextTag = egress === ingress ? undefined : cross(tag, spec, ingress, egress);
          const next = network.linkAt({ node: spec.name, port: egress.name });
          if (nextTag === undefined || seen.has(`${nextTag} ${next.name}`)) continue;
          seen.add(`${nextTag} ${next.name}`);
          queue.push([next, nextTag]);
        }
      }
    }
    return new Set(queue.filter(([, tag]) => tag === UNTAGGED).map(([link]) => link));
  }
}

/** So that a pair has one reason, whichever of the two asks. */
function inOrder(numbers: number[]): number[] {
  return numbers.sort((a, b) => a - b);
}

function onSubnet(host: HostSpec, other: HostSpec): boolean {
  const subnet = new BlockList();
  subnet.addSubnet(addressOf(host), Number(host.ip.split('/')[1]));
  return subnet.check(addressOf(other));
}

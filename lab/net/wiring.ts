// A topology as Linux sees it: namespaces, veth pairs, and the `ip` lines that set them up.
import {
  type Endpoint,
  HOST_PORT,
  type HostSpec,
  type LinkSpec,
  type Topology,
} from '../../topology/model.js';

/** The namespace that holds every hub. No node can have this name. */
export const HUBS = ':hubs';

/**
 * Learned ARP entries count against one limit for the whole machine, 1024 by default, and n hosts
 * need n x (n - 1). Permanent entries do not count, so a lab with more hosts than this gets those.
 */
export const MAX_HOSTS_WITH_ARP = 16;

/** Indexes start above those of the tunnel devices that some kernels put in every namespace. */
const FIRST_INDEX = 100;
const HUB_MTU = 65535;

/** One end of a veth pair. `node` names its namespace. */
export interface VethEnd extends Endpoint {
  /** Unique in the lab: the kernel delays carrier events when both ends have one index. */
  readonly index: number;
  readonly mac: string | undefined;
}

/** A cable, or one leg of a hub, whose second end is then the hub's. */
export interface Veth {
  readonly link: LinkSpec;
  readonly ends: readonly [VethEnd, VethEnd];
}

export interface Wiring {
  readonly veths: readonly Veth[];
  /** By namespace, the `ip -batch` lines to run there once the veths exist. */
  readonly setup: ReadonlyMap<string, readonly string[]>;
}

export function addressOf(host: HostSpec): string {
  return host.ip.split('/')[0]!;
}

/** Everything that `endsToCut` names is left down. */
export function wire(topology: Topology): Wiring {
  const macs = new Map<string, string>();
  for (const { name, mac } of topology.hosts) macs.set(`${name}/${HOST_PORT}`, mac);
  // A switch that is run by hand from a file with no address takes its first port's.
  for (const { name, config } of topology.switches) macs.set(`${name}/${config.ports[0]?.name}`, config.mac);

  let index = FIRST_INDEX;
  const end = ({ node, port }: Endpoint): VethEnd => ({
    node,
    port,
    index: index++,
    mac: macs.get(`${node}/${port}`),
  });
  const hubLines: string[] = [];
  const veths = topology.links.flatMap((link): Veth[] => {
    if (!link.shared) return [{ link, ends: [end(link.ends[0]!), end(link.ends[1]!)] }];
    const hubIndex = index++;
    const hub = `hub${hubIndex}`;
    // With its own STP off, a kernel bridge floods BPDUs. With learning off, it floods all the rest.
    hubLines.push(`link add name ${hub} index ${hubIndex} up type bridge stp_state 0 mcast_snooping 0`);
    return link.ends.map((endpoint) => {
      const leg = end({ node: HUBS, port: `leg${index}` });
      hubLines.push(
        `link set dev ${leg.port} mtu ${HUB_MTU} master ${hub}`,
        `link set dev ${leg.port} type bridge_slave learning off`,
      );
      return { link, ends: [end(endpoint), leg] };
    });
  });

  const setup = new Map([[HUBS, hubLines]]);
  for (const { name } of topology.switches) setup.set(name, ['link set dev lo up']);
  for (const host of topology.hosts) setup.set(host.name, hostSetup(host, topology.hosts));
  return { veths, setup };
}

/** The ends that go down when the link is cut. A host keeps its interface up, and so its routes. */
export function endsToCut({ ends }: Veth, isHost: (node: string) => boolean): VethEnd[] {
  const switchEnds = ends.filter(({ node }) => !isHost(node));
  return switchEnds.length > 0 ? switchEnds : [ends[0]];
}

/** The `ip -batch` line that makes a pair. `pathOf` gives the file of a namespace. */
export function vethLine({ ends }: Veth, pathOf: (node: string) => string): string {
  const [first, second] = ends.map(
    ({ node, port, index, mac }) =>
      `name ${port} index ${index} netns ${pathOf(node)}${mac ? ` address ${mac}` : ''}`,
  );
  return `link add ${first} type veth peer ${second}`;
}

function hostSetup(host: HostSpec, hosts: readonly HostSpec[]): string[] {
  const neighbours = hosts.length > MAX_HOSTS_WITH_ARP ? hosts.filter((other) => other !== host) : [];
  return [
    'link set dev lo up',
    `address add ${host.ip} broadcast + dev ${HOST_PORT}`,
    `link set dev ${HOST_PORT} up`,
    ...neighbours.map(
      (other) => `neighbour replace ${addressOf(other)} lladdr ${other.mac} dev ${HOST_PORT} nud permanent`,
    ),
  ];
}

// The changes that the playground makes to a topology. Each returns a new one.
import { TreeswitchError } from '../../base/error.js';
import { accessPort, DEFAULT_SWITCH, type PortConfig, trunkPort } from '../../dataplane/config/config.js';
import type { ProtocolName } from '../../proto/model.js';
import { ActionReader, describeAction } from '../../topology/actions.js';
import { hostIp, hostMac, switchMac } from '../../topology/addresses.js';
import { DEFAULT_LINK } from '../../topology/builder.js';
import {
  type Action,
  type Endpoint,
  HOST_PORT,
  type SwitchSpec,
  type Topology,
} from '../../topology/model.js';
import { TopologyIndex } from '../../topology/topology-index.js';
import { DESTINATION, MIN_FRAME_BYTES, newFrame, SOURCE, TYPE_PROBE } from '../../wire/ethernet.js';
import { extensionOf } from '../../wire/tag.js';

type Config = SwitchSpec['config'];

/** It is like the first switch in all that switches have to agree on. */
export function addSwitch(topology: Topology): Topology {
  const { switches } = topology;
  const { rules, ...first } = switches[0]!.config;
  const mac = firstFree(switchMac, addressesIn(topology), switches.length + 1);
  const config = { ...first, priority: DEFAULT_SWITCH.priority, mac, ports: [] };
  return { ...topology, switches: [...switches, { name: nextName(topology, switches, 's'), config }] };
}

export function addHost(topology: Topology, switchName: string, vlan = 1): Topology {
  const { hosts } = topology;
  const taken = addressesIn(topology);
  const host = {
    name: nextName(topology, hosts, 'h'),
    mac: firstFree(hostMac, taken, hosts.length + 1, (mac) => reaches(topology, mac, vlan)),
    ip: firstFree(hostIp, taken, hosts.length + 1),
  };
  const [grown, end] = addPort({ ...topology, hosts: [...hosts, host] }, switchName, (name) =>
    accessPort(name, vlan),
  );
  return addCable(grown, { node: host.name, port: HOST_PORT }, end);
}

export function addLink(topology: Topology, a: string, b: string): Topology {
  const [half, from] = addPort(topology, a, trunkPort);
  const [whole, to] = addPort(half, b, trunkPort);
  return addCable(whole, from, to);
}

/** Its cables go with it, and so do the hosts on them. */
export function removeNode(topology: Topology, name: string): Topology {
  const switches = topology.switches.filter((spec) => spec.name !== name);
  if (switches.length === 0) throw new TreeswitchError('a network needs a switch. Add another one first');
  const links = topology.links
    .map((link) => ({ ...link, ends: link.ends.filter(({ node }) => node !== name) }))
    .filter(({ shared, ends }) => ends.length >= (shared ? 1 : 2));
  return withoutLooseEnds({ ...topology, switches, links });
}

export function removeLink(topology: Topology, name: string): Topology {
  return withoutLooseEnds({ ...topology, links: topology.links.filter((link) => link.name !== name) });
}

export function withProtocolEverywhere(topology: Topology, protocol: ProtocolName): Topology {
  const switches = topology.switches.map(({ name, config }) => ({ name, config: { ...config, protocol } }));
  return { ...topology, switches, events: topology.events.filter(({ action }) => action.type !== 'swap') };
}

/** The topology in which the action holds from the start, if it is one that changes a setting. */
export function withSetting(topology: Topology, action: Action): Topology | undefined {
  switch (action.type) {
    case 'priority':
      return configured(topology, action.switch, () => ({ priority: action.priority }));
    case 'swap':
      return configured(topology, action.switch, () => ({ protocol: action.protocol as ProtocolName }));
    case 'cost':
      return configured(topology, action.switch, ({ ports }) => ({
        ports: ports.map((port) => (port.name === action.port ? { ...port, cost: action.cost } : port)),
      }));
    default:
      return undefined;
  }
}

function configured(topology: Topology, name: string, change: (config: Config) => Partial<Config>): Topology {
  const switches = topology.switches.map((spec) =>
    spec.name === name ? { ...spec, config: { ...spec.config, ...change(spec.config) } } : spec,
  );
  return { ...topology, switches };
}

function addPort(topology: Topology, node: string, make: (name: string) => PortConfig): [Topology, Endpoint] {
  const names = new TopologyIndex(topology).switch(node).config.ports.map(({ name }) => name);
  const port = firstFree((number) => `eth${number}`, names, names.length + 1);
  return [configured(topology, node, ({ ports }) => ({ ports: [...ports, make(port)] })), { node, port }];
}

function addCable(topology: Topology, a: Endpoint, b: Endpoint): Topology {
  const { links } = topology;
  const nameOf = (count: number): string => `${a.node}-${b.node}${count > 1 ? `.${count}` : ''}`;
  const name = firstFree(
    nameOf,
    links.map((link) => link.name),
    1,
  );
  return { ...topology, links: [...links, { ...DEFAULT_LINK, name, ends: [a, b] }] };
}

/** Drops the ports and hosts that are on no link, and the events that name what is gone. */
function withoutLooseEnds(topology: Topology): Topology {
  const ends = topology.links.flatMap((link) => link.ends);
  const isLinked = (node: string, port: string): boolean =>
    ends.some((end) => end.node === node && end.port === port);
  const pruned = {
    ...topology,
    switches: topology.switches.map(({ name, config }) => ({
      name,
      config: { ...config, ports: config.ports.filter((port) => isLinked(name, port.name)) },
    })),
    hosts: topology.hosts.filter(({ name }) => isLinked(name, HOST_PORT)),
  };
  const reader = new ActionReader(new TopologyIndex(pruned));
  const events = topology.events.filter(({ action }) => {
    try {
      return reader.read(describeAction(action));
    } catch {
      return false;
    }
  });
  return { ...pruned, events };
}

/** Goes on counting as the network does: after `switch2` comes `switch3`. */
function nextName(
  { switches, hosts }: Topology,
  kin: readonly { name: string }[],
  usualStem: string,
): string {
  const [, stem = usualStem, last = kin.length] = /^([A-Za-z]+)(\d{1,4})$/.exec(kin.at(-1)?.name ?? '') ?? [];
  const taken = [...switches, ...hosts].map(({ name }) => name);
  return firstFree((number) => `${stem}${number}`, taken, Number(last) + 1);
}

function addressesIn({ switches, hosts }: Topology): string[] {
  return [...switches.map(({ config }) => config.mac), ...hosts.flatMap(({ mac, ip }) => [mac, ip])];
}

/** Under the Poli tag, hosts reach each other only if their addresses have the same extension. */
function reaches(topology: Topology, mac: string, vlan: number): boolean {
  const index = new TopologyIndex(topology);
  const peer = topology.hosts.find((host) => index.vlanOf(host) === vlan);
  if (!peer || topology.switches.every(({ config }) => config.tag !== 'poli')) return true;
  const frame = newFrame(peer.mac, mac, TYPE_PROBE, MIN_FRAME_BYTES);
  return extensionOf(frame, SOURCE) === extensionOf(frame, DESTINATION);
}

function firstFree(
  make: (number: number) => string,
  taken: readonly string[],
  from: number,
  fits: (text: string) => boolean = () => true,
): string {
  let number = from;
  while (taken.includes(make(number)) || !fits(make(number))) number++;
  return make(number);
}

// A topology's parts by name, with errors that say what there is to choose from.
import { TreeswitchError } from '../base/error.js';
import { quote } from '../base/text-file.js';
import type { PortConfig } from '../dataplane/config/config.js';
import {
  type Endpoint,
  HOST_PORT,
  type HostSpec,
  type LinkSpec,
  type SwitchSpec,
  type Topology,
} from './model.js';

export class TopologyIndex {
  readonly switches: ReadonlyMap<string, SwitchSpec>;
  readonly hosts: ReadonlyMap<string, HostSpec>;
  readonly links: ReadonlyMap<string, LinkSpec>;
  private readonly linksByNode = new Map<string, Map<string, LinkSpec>>();

  constructor(readonly topology: Topology) {
    this.switches = byName(topology.switches);
    this.hosts = byName(topology.hosts);
    this.links = byName(topology.links);
    for (const { name } of [...topology.switches, ...topology.hosts]) this.linksByNode.set(name, new Map());
    for (const link of topology.links)
      for (const { node, port } of link.ends) this.linksOf(node).set(port, link);
  }

  has(node: string): boolean {
    return this.linksByNode.has(node);
  }

  /** Returns the name, if a switch or a host has it. */
  node(name: string): string {
    if (this.has(name)) return name;
    throw notFound('switch or host', name, [...this.switches.keys(), ...this.hosts.keys()]);
  }

  switch(name: string): SwitchSpec {
    return find('switch', this.switches, name);
  }

  host(name: string): HostSpec {
    return find('host', this.hosts, name);
  }

  link(name: string): LinkSpec {
    return find('link', this.links, name);
  }

  /** By port. */
  linksOf(node: string): Map<string, LinkSpec> {
    return this.linksByNode.get(this.node(node))!;
  }

  linkAt({ node, port }: Endpoint): LinkSpec {
    const link = this.linksOf(node).get(port);
    if (link) return link;
    throw notFound(`port of ${node} named`, port, this.portsOf(node));
  }

  /** Undefined at a host. */
  portAt({ node, port }: Endpoint): PortConfig | undefined {
    return this.switches.get(node)?.config.ports.find(({ name }) => name === port);
  }

  /** The names of a switch's ports in their order, or of a host's one. */
  portsOf(node: string): string[] {
    return this.switches.get(this.node(node))?.config.ports.map(({ name }) => name) ?? [HOST_PORT];
  }

  /** The VLAN that a host's untagged frames are put in, or 0 for none. */
  vlanOf({ name }: HostSpec): number {
    const ports = this.peersOf({ node: name, port: HOST_PORT }).map((end) => this.portAt(end));
    return ports.find((port) => port?.untaggedVlan)?.untaggedVlan ?? 0;
  }

  /** The other ends of the link at this end. */
  peersOf(end: Endpoint): Endpoint[] {
    return this.linkAt(end).ends.filter(({ node, port }) => node !== end.node || port !== end.port);
  }
}

function byName<Part extends { readonly name: string }>(parts: readonly Part[]): Map<string, Part> {
  return new Map(parts.map((part) => [part.name, part]));
}

function find<Part>(kind: string, parts: ReadonlyMap<string, Part>, name: string): Part {
  const part = parts.get(name);
  if (part) return part;
  throw notFound(kind, name, [...parts.keys()]);
}

export function notFound(kind: string, name: string, known: readonly string[]): TreeswitchError {
  const cure = known.length > 0 ? `Use one of ${sample(known)}` : 'The topology has none';
  return new TreeswitchError(`there is no ${kind} ${quote(name)}. ${cure}`, 'not-found');
}

export function sample(names: readonly string[]): string {
  return names.length > 12 ? `${names.slice(0, 12).join(', ')} and so on` : names.join(', ');
}

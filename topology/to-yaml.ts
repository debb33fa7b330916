// Writes a topology as a YAML file that reads back as the same network.
import { Document, isMap, isSeq, visit } from 'yaml';
import { DEFAULT_SWITCH, type PortConfig } from '../dataplane/config/config.js';
import { formatConfig, formatPortLine } from '../dataplane/config/format.js';
import { formatRuleLine } from '../dataplane/config/rule-line.js';
import { formatVlans } from '../dataplane/config/vlan-list.js';
import { describeAction } from './actions.js';
import { hostIp, hostMac, switchMac } from './addresses.js';
import { DEFAULT_LINK } from './builder.js';
import type { Endpoint, LinkSpec, SwitchSpec, Topology } from './model.js';
import { TopologyIndex } from './topology-index.js';

type Fields = Record<string, unknown>;

/** A list of links or switches, and each entry of it on one line. */
const BLOCK_DEPTH = 4;

export function formatYamlTopology(topology: Topology): string {
  const index = new TopologyIndex(topology);
  const { links, exact } = inPortOrder(index);
  const hosts = topology.hosts.map(({ name, mac, ip }, at) => {
    return [name, unlike({ mac, ip }, { mac: hostMac(at + 1), ip: hostIp(at + 1) })] as const;
  });
  const events = topology.events.map(({ atMs, action }) => ({ at: atMs / 1000, do: describeAction(action) }));
  const document = new Document(
    {
      switches: new Map(topology.switches.map((spec, at) => [spec.name, switchFields(spec, at + 1)])),
      ...(hosts.length > 0 && { hosts: new Map(hosts) }),
      links: links.map(linkWriter(index)),
      ...(events.length > 0 && { events }),
    },
    { aliasDuplicateObjects: false },
  );
  visit(document, (_, node, path) => {
    if ((isMap(node) || isSeq(node)) && path.length >= BLOCK_DEPTH) node.flow = true;
  });
  if (!exact)
    document.commentBefore = ' Ports are numbered in the order of the links, so some have new numbers here.';
  return document.toString({ lineWidth: 0 });
}

function switchFields({ config }: SwitchSpec, number: number): Fields {
  const [priority, ...options] = formatConfig(config).split('\n')[0]!.split(' ');
  const usual = {
    priority: DEFAULT_SWITCH.priority,
    protocol: DEFAULT_SWITCH.protocol,
    tag: 'dot1q',
    mac: switchMac(number),
  };
  const fields = {
    priority: Number(priority),
    ...fieldsOf(options),
    rules: config.rules?.map(formatRuleLine),
  };
  return unlike(fields, usual);
}

/** Ports and links get their usual names by counting, so the links must come in the file's order. */
function linkWriter(index: TopologyIndex): (link: LinkSpec) => unknown {
  const counts = new Map<string, number>();
  const count = (key: string): number => counts.set(key, (counts.get(key) ?? 0) + 1).get(key)!;
  return ({ name, ends, shared, delayMs, loss }) => {
    const ports = ends.filter((end) => index.portAt(end)).length;
    const written = ends.map((end) => {
      const port = index.portAt(end);
      if (!port) return end.node;
      const usual = { port: `eth${count(`ports of ${end.node}`)}`, link: shared ? 'shared' : undefined };
      const fields = unlike(portFields(port, ports < ends.length, ports > 1), usual);
      return Object.keys(fields).length === 0 ? end.node : { switch: end.node, ...fields };
    });
    const stem = shared ? 'hub' : ends.map(({ node }) => node).join('-');
    const usualName = counts.has(stem) ? `${stem}.${counts.get(stem)! + 1}` : stem;
    if (name === usualName) count(stem);
    const fields = unlike(
      { name, shared, 'delay-ms': delayMs, loss },
      { name: usualName, shared: ends.length > 2, 'delay-ms': DEFAULT_LINK.delayMs, loss: DEFAULT_LINK.loss },
    );
    return Object.keys(fields).length === 0 ? written : { ends: written, ...fields };
  };
}

/** What else is on a link decides its ports' defaults, so those are undone where the port differs. */
function portFields(port: PortConfig, withHosts: boolean, withPorts: boolean): Fields {
  const [, , ...options] = formatPortLine(port).split(' ');
  return {
    port: port.name,
    ...(port.trunk && withHosts && { vlans: formatVlans(port.vlans) }),
    ...(!port.trunk && !(withHosts && port.untaggedVlan === 1) && { vlan: port.untaggedVlan }),
    ...(!port.trunk && withPorts && { edge: 'yes' }),
    ...fieldsOf(options),
  };
}

/** From a switch file's `key=value` words, whose keys are the same. */
function fieldsOf(words: readonly string[]): Fields {
  const pairs = words.map((word) => word.split('=') as [string, string]);
  return Object.fromEntries(
    pairs.map(([key, text]) => [key, String(Number(text)) === text ? Number(text) : text]),
  );
}

function unlike(fields: Fields, usual: Fields): Fields {
  return Object.fromEntries(Object.entries(fields).filter(([key, value]) => value !== usual[key]));
}

/** A port's number can break a tie, and in a file it follows from the order of the links. */
function inPortOrder(index: TopologyIndex): { links: LinkSpec[]; exact: boolean } {
  const { switches, links } = index.topology;
  const waiting = new Map(switches.map(({ name }) => [name, index.portsOf(name)]));
  const placeOf = ({ node, port }: Endpoint): number => waiting.get(node)?.indexOf(port) ?? 0;
  const isNext = ({ ends }: LinkSpec): boolean =>
    ends.every(
      (end, at) => placeOf(end) === ends.slice(0, at).filter(({ node }) => node === end.node).length,
    );
  const left = [...links];
  let exact = true;
  const ordered = links.map(() => {
    const at = left.findIndex(isNext);
    exact &&= at >= 0;
    const link = left.splice(Math.max(at, 0), 1)[0]!;
    for (const end of link.ends) waiting.get(end.node)?.splice(placeOf(end), 1);
    return link;
  });
  return { links: ordered, exact };
}

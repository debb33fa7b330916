// The spanning tree and the hosts as text, for `info`, `hosts` and the demo.
import type { PortStatus, Status } from '../../proto/model.js';
import { ruleRows } from '../../proto/rules.js';
import type { TopologyIndex } from '../../topology/topology-index.js';
import { formatTable } from '../../base/table.js';
import { type Endpoint, HOST_PORT } from '../../topology/model.js';
import { formatRegion, reportRegion } from '../../topology/instance-report.js';
import { withNames } from '../../topology/explain/names.js';
import { portCost } from '../../topology/tree.js';
import type { NetworkView } from '../../topology/network-view.js';

const MAX_PEERS_LISTED = 3;

/** Each switch with its ports. */
export function formatTree(network: TopologyIndex, view: NetworkView, names: readonly string[]): string {
  const tableOf = (name: string): string[][] =>
    (view.statuses.get(name)?.ports ?? []).map((port) => portRow(network, view, name, port));
  const head = ['PORT', 'TO', 'VLAN', 'COST', 'ROLE', 'STATE'];
  const tables = names.map(tableOf);
  // One table for all the switches, so that their columns line up.
  const [headLine, ...lines] = formatTable([head, ...tables.flat()], '  ').split('\n');
  const blocks = names.map((name, at) => {
    const rows = lines.splice(0, tables[at]!.length);
    const status = view.statuses.get(name);
    const report = status && reportRegion(status);
    const region = report?.instances.length
      ? formatRegion(report, { reasons: names.length === 1, indent: '  ' })
      : [];
    return [headline(view, name), ...(rows.length > 0 ? [headLine, ...rows] : []), ...region].join('\n');
  });
  return blocks.join('\n\n');
}

/** Why each port has its role, what it has dropped, and the addresses learned there. */
export function formatDetails(
  { topology }: TopologyIndex,
  { ports, macTable, rules = [], ruleCount = 0 }: Status,
): string {
  const hostOf = new Map(topology.hosts.map(({ mac, name }) => [mac, name]));
  const tables = [
    [
      ['PORT', 'WHY IT HAS THAT ROLE'],
      ...ports
        .filter(({ reason }) => reason)
        .map(({ name, reason }) => [name, withNames(topology, reason, ports)]),
    ],
    [
      ['PORT', 'DROPPED', 'FRAMES'],
      ...ports.flatMap(({ name, drops }) => Object.entries(drops).map((drop) => [name, ...drop])),
    ],
    [...ruleRows(rules), ...(ruleCount > rules.length ? [[`(${ruleCount - rules.length} newer)`]] : [])],
    [
      ['PORT', 'VLAN', 'LEARNED', 'HOST'],
      ...macTable.map(({ port, vlan, mac }) => [port, vlan, mac, hostOf.get(mac) ?? '']),
    ],
  ];
  return tables.map((rows) => (rows.length > 1 ? `\n\n${formatTable(rows, '  ')}` : '')).join('');
}

export function formatHosts(network: TopologyIndex): string {
  const rows = network.topology.hosts.map((host) => [
    host.name,
    host.ip,
    host.mac,
    network.vlanOf(host) || '-',
    peersText(network, { node: host.name, port: HOST_PORT }),
  ]);
  return formatTable([['HOST', 'IP', 'MAC', 'VLAN', 'TO'], ...rows], '  ');
}

function headline({ statuses }: NetworkView, name: string): string {
  const status = statuses.get(name);
  if (!status) return `${name}  not running`;
  const controller = status.controllerAttached ? status.protocol : 'no controller';
  const expiries = status.leaseExpiries > 0 ? `  (leases run out: ${status.leaseExpiries})` : '';
  return `${name}  ${status.bridge.id}  ${controller}  ${rootText(status, statuses)}${expiries}`;
}

function rootText({ root, ports }: Status, statuses: NetworkView['statuses']): string {
  if (!root) return 'knows no root';
  if (root.rootPort === 0) return 'is the root';
  const name = [...statuses].find(([, { bridge }]) => bridge.id === root.rootId)?.[0] ?? root.rootId;
  const port = ports.find(({ number }) => number === root.rootPort)?.name;
  return `reaches the root ${name} through ${port} at cost ${root.rootPathCost}`;
}

function portRow(network: TopologyIndex, view: NetworkView, node: string, port: PortStatus): string[] {
  const end = { node, port: port.name };
  // `treeswitch set` can add a port that the topology does not have.
  const wired = network.portAt(end) !== undefined;
  const notes = [
    port.up && port.edge && 'edge',
    !port.enabled && 'switched off',
    wired && view.cutLinks.has(network.linkAt(end).name) && 'link cut',
    port.problem,
  ].filter(Boolean);
  return [
    port.name,
    wired ? peersText(network, end) : '?',
    port.trunk ? (port.vlans === '1-4094' ? 'trunk' : `trunk ${port.vlans}`) : `${port.untaggedVlan}`,
    `${portCost(port, view.statuses.get(node)!.protocol)}`,
    port.role,
    notes.length > 0 ? `${port.state} (${notes.join(', ')})` : port.state,
  ];
}

function peersText(network: TopologyIndex, end: Endpoint): string {
  const link = network.linkAt(end);
  const peers = network
    .peersOf(end)
    .map(({ node, port }) => (network.hosts.has(node) ? node : `${node}:${port}`));
  if (!link.shared) return peers[0]!;
  const listed = peers.length > MAX_PEERS_LISTED ? `${peers.length} others` : peers.join(', ');
  return `${link.name} (${listed || 'alone'})`;
}

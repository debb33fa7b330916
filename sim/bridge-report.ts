// What `treeswitch sim` says of each bridge. The text is made from the same values that `--json` prints.
import type { PortRole, PortState, Status } from '../proto/model.js';
import { bridgeIdOf } from '../wire/vector.js';
import { formatTable } from '../base/table.js';
import { formatRegion, type RegionReport, reportRegion } from '../topology/instance-report.js';
import type { NumberedBridge } from '../topology/model.js';
import { renumbering, withNames } from '../topology/explain/names.js';
import { numberOfMac } from '../topology/topology-in.js';
import { TopologyIndex } from '../topology/topology-index.js';
import { portCost } from '../topology/tree.js';
import type { NetworkView } from '../topology/network-view.js';

/** A topology.in's own numbers, or else names, IDs and addresses. Its bridge IDs may be of any size. */
type Label = string | number | bigint;

export interface BridgeReport extends Partial<RegionReport> {
  readonly name: string;
  readonly id: Label;
  /** Null, and the lists empty, for a switch that is stopped. */
  readonly protocol: string | null;
  readonly controllerAttached: boolean;
  readonly rootId: Label | null;
  readonly rootPathCost: number | null;
  readonly rootPort: Label | null;
  readonly ports: readonly {
    readonly port: Label;
    readonly link: string;
    readonly role: PortRole;
    readonly state: PortState;
    readonly cost: number;
    readonly problem: string;
    readonly reason: string;
  }[];
  readonly fdb: readonly { readonly vlan?: number; readonly mac: Label; readonly port: Label }[];
}

export function reportBridges({ topology, statuses }: NetworkView): BridgeReport[] {
  const numbered = new Map(topology.numbering?.bridges.map((bridge) => [bridge.name, bridge]));
  const fileIds = new Map(
    Array.from(numbered, ([name, { id }]) => [statuses.get(name)?.bridge.id, BigInt(id)]),
  );
  const index = new TopologyIndex(topology);
  const renumber = renumbering(topology);
  return topology.switches.map(({ name, config }) => {
    const status = statuses.get(name);
    if (!status) {
      const id = bridgeIdOf(config.priority, config.mac);
      return {
        name,
        id,
        protocol: null,
        controllerAttached: false,
        rootId: null,
        rootPathCost: null,
        rootPort: null,
        ports: [],
        fdb: [],
      };
    }
    const report = reportBridge(
      status,
      (port) => index.linkAt({ node: name, port }).name,
      (reason) => (topology.numbering ? renumber(reason) : withNames(topology, reason, status.ports)),
    );
    const bridge = numbered.get(name);
    return bridge ? inFileNumbers(report, bridge, fileIds) : report;
  });
}

function reportBridge(
  status: Status,
  linkOf: (port: string) => string,
  word: (reason: string) => string,
): BridgeReport {
  const { bridge, protocol, controllerAttached, root, ports, macTable } = status;
  return {
    name: bridge.name,
    id: bridge.id,
    protocol,
    controllerAttached,
    rootId: root?.rootId ?? null,
    rootPathCost: root?.rootPathCost ?? null,
    rootPort: ports.find(({ number }) => number === root?.rootPort)?.name ?? null,
    ports: ports.map((port) => {
      const { name, role, state, problem } = port;
      return {
        port: name,
        link: linkOf(name),
        role,
        state,
        cost: portCost(port, protocol),
        problem,
        reason: word(port.reason),
      };
    }),
    ...reportRegion(status),
    fdb: macTable.map(({ vlan, mac, port }) => ({ vlan, mac, port })),
  };
}

function inFileNumbers(
  report: BridgeReport,
  bridge: NumberedBridge,
  ids: ReadonlyMap<unknown, bigint>,
): BridgeReport {
  const numbers = new Map(report.ports.map(({ port }, index) => [port, index]));
  return {
    ...report,
    id: BigInt(bridge.id),
    rootId: ids.get(report.rootId) ?? report.rootId,
    rootPort: report.rootPort === null ? null : numbers.get(report.rootPort)!,
    ports: bridge.ports.map((port) => ({ ...report.ports[port]!, port })),
    fdb: report.fdb.flatMap(({ mac, port }) => {
      const number = numberOfMac(String(mac));
      return number === undefined ? [] : { mac: number, port: numbers.get(port)! };
    }),
  };
}

export function formatBridge(bridge: BridgeReport): string {
  const ports = bridge.ports.map(({ port, link, role, state, cost, problem, reason }) => [
    port,
    link,
    role,
    state,
    cost,
    [problem, reason].filter(Boolean).join(': '),
  ]);
  const vlans = bridge.fdb.some(({ vlan }) => vlan !== undefined);
  const fdb = bridge.fdb.map(({ vlan, mac, port }) => [mac, port, vlan ?? '']);
  const table = (head: string[], rows: Label[][]): string[] =>
    rows.length === 0 ? [] : [formatTable([head, ...rows.map((row) => row.map(String))], '  ')];
  return [
    headline(bridge),
    ...table(['port', 'link', 'role', 'state', 'cost', 'why'], ports),
    ...(bridge.instances?.length ? formatRegion(bridge as RegionReport, { indent: '  ' }) : []),
    ...table(['learned MAC', 'on port', vlans ? 'VLAN' : ''], fdb),
  ].join('\n');
}

function headline({
  name,
  id,
  protocol,
  controllerAttached,
  rootId,
  rootPathCost,
  rootPort,
}: BridgeReport): string {
  const title = `${name} (ID ${id})`;
  if (protocol === null) return `${title}: stopped`;
  if (!controllerAttached) return `${title}: no controller`;
  if (rootId === null) return `${title}, ${protocol}`;
  if (rootPort === null) return `${title}, ${protocol}: the root`;
  return `${title}, ${protocol}: root ${rootId} at cost ${rootPathCost} through port ${rootPort}`;
}

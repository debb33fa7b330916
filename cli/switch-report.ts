// A switch's status, for programs and for people.
import { titleOf } from '../controller/controller.js';
import { DEFAULT_COSTS } from '../controller/protocols/common/election.js';
import { formatTable } from '../base/table.js';
import type { PortStatus, Status } from '../proto/model.js';
import { inWinningOrder, ruleRows } from '../proto/rules.js';
import { formatRegion, reportRegion } from '../topology/instance-report.js';
import { toHex } from '../wire/bytes.js';
import { describeControl } from '../wire/control.js';

const NO_FAST_PATH = { active: false, entries: 0, reason: 'this dataplane has none' };

/** What `show --json` prints. Until a controller says otherwise, a bridge is its own root. */
export function statusJson(status: Status): object {
  const { name, id, protocol: configuredProtocol, region, ...settings } = status.bridge;
  return {
    name,
    protocol: status.protocol,
    app: status.app || null,
    controllerAttached: status.controllerAttached,
    bridgeId: id,
    rootId: status.root?.rootId ?? id,
    rootPathCost: status.root?.rootPathCost ?? 0,
    rootPort: rootPortOf(status) ?? null,
    configuredProtocol,
    ...settings,
    leaseExpiries: status.leaseExpiries,
    reflexesArmed: status.reflexesArmed,
    reflexesFired: status.reflexesFired,
    fastPath: status.fastPath ?? NO_FAST_PATH,
    ports: status.ports.map(({ lastBpdu, instances, ...port }) => ({
      ...port,
      cost: costOf(port, status) ?? null,
      lastBpdu: lastBpdu
        ? { ageMs: lastBpdu.ageMs, hex: toHex(lastBpdu.frame), text: describeControl(lastBpdu.frame) }
        : null,
    })),
    ...reportRegion(status),
    rules: inWinningOrder(status.rules ?? []),
    macTable: status.macTable,
  };
}

export function statusText(status: Status): string {
  const { bridge, ports, macTable } = status;
  const controller = status.controllerAttached
    ? `${titleOf({ name: status.protocol, app: status.app })} controller attached`
    : 'no controller attached';
  const region = reportRegion(status);
  const sections = [
    `${bridge.name}: bridge ${bridge.id}, tag ${bridge.tag}, ${controller}\n${rootLine(status)}\n${fastPathLine(status)}`,
    formatTable([
      ['PORT', 'NO.', 'VLANS', 'COST', 'ROLE', 'STATE', 'RX', 'TX', 'NOTES'],
      ...ports.map((port) => [
        port.name,
        port.number,
        vlansText(port),
        costOf(port, status) ?? '-',
        port.role,
        port.state,
        port.counters.rxFrames,
        port.counters.txFrames,
        notesOf(port),
      ]),
    ]),
    section(
      'Why',
      ports.filter((port) => port.reason).map((port) => [port.name, port.reason]),
    ),
    ...(region ? formatRegion(region, { reasons: true }) : []),
    section(
      'Drops',
      ports.flatMap((port) =>
        Object.entries(port.drops)
          .sort()
          .map((drop) => [port.name, ...drop]),
      ),
    ),
    ...(status.rules?.length ? [section('Rules', ruleRows(status.rules))] : []),
    section(
      'MAC table',
      macTable.map(({ vlan, mac, port, ageMs }) => [
        `VLAN ${vlan}`,
        mac,
        port,
        `${Math.floor(ageMs / 1000)} s ago`,
      ]),
    ),
  ];
  return sections.join('\n\n');
}

export function vlansText({
  trunk,
  vlans,
  untaggedVlan,
}: Pick<PortStatus, 'trunk' | 'vlans' | 'untaggedVlan'>): string {
  if (!trunk) return `access ${vlans}`;
  return `trunk ${vlans}${untaggedVlan ? ` native ${untaggedVlan}` : ''}`;
}

/** Undefined if only someone's own controller knows it. */
export function costOf(
  { cost }: Pick<PortStatus, 'cost'>,
  { protocol }: Pick<Status, 'protocol'>,
): number | undefined {
  return cost || Object.entries(DEFAULT_COSTS).find(([name]) => name === protocol)?.[1];
}

function rootPortOf({ ports, root }: Status): string | undefined {
  return ports.find((port) => port.number === root?.rootPort)?.name;
}

function rootLine(status: Status): string {
  const { root } = status;
  if (!root) return 'No root is known.';
  const port = rootPortOf(status);
  if (root.rootId === status.bridge.id) return 'This bridge is the root.';
  return `The root is ${root.rootId}, at cost ${root.rootPathCost}${port ? ` through ${port}` : ''}.`;
}

function fastPathLine({ fastPath: { active, entries, reason } = NO_FAST_PATH }: Status): string {
  const state = active ? `on, with ${entries} ${entries === 1 ? 'flow' : 'flows'}` : 'off';
  return `The kernel fast path is ${state}${reason && `${active ? ';' : ':'} ${reason}`}.`;
}

function notesOf(port: PortStatus): string {
  if (!port.up) return port.enabled ? 'link down' : 'set down';
  return [
    port.rulesOnly && 'open for rules',
    port.edge && 'edge',
    !port.pointToPoint && 'shared',
    port.problem,
  ]
    .filter(Boolean)
    .join(', ');
}

function section(title: string, rows: readonly (string | number)[][]): string {
  return rows.length === 0 ? `${title}: nothing` : `${title}:\n${formatTable(rows, '  ')}`;
}

// A switch's region and instances, as `show`, `sim` and the lab's `info` report them.
import { formatTable } from '../base/table.js';
import { bridgeIn, portIn, regionOf, rootIn } from '../proto/instances.js';
import type { PortRole, PortState, Status } from '../proto/model.js';
import { portCost } from './tree.js';

export interface InstanceReport {
  readonly id: number;
  readonly vlans: string;
  readonly priority: number;
  /** Of the instance's regional root. Until a controller says otherwise, a bridge is that itself. */
  readonly rootId: string;
  readonly rootPathCost: number;
  readonly rootPort: string | null;
  readonly ports: readonly {
    readonly name: string;
    readonly role: PortRole;
    readonly state: PortState;
    readonly cost: number;
    readonly priority: number;
    readonly edge: boolean;
    readonly reason: string;
  }[];
}

export interface RegionReport {
  readonly region: {
    readonly name: string;
    readonly revision: number;
    readonly digest: string;
  };
  /** The CIST's, and the cost to it within the region. */
  readonly regionalRootId: string;
  readonly internalRootPathCost: number;
  readonly instances: readonly InstanceReport[];
}

/** Undefined for a switch whose controller keeps just one tree. */
export function reportRegion(status: Status): RegionReport | undefined {
  const { name, revision, digest, instances } = regionOf(status.bridge);
  if (status.protocol !== 'mstp' && !status.instanceRoots) return undefined;
  const regionalRoot = rootIn(status, 0);
  return {
    region: { name, revision, digest },
    regionalRootId: regionalRoot?.rootId ?? status.bridge.id,
    internalRootPathCost: regionalRoot?.rootPathCost ?? 0,
    instances: instances.map(({ id, vlans, priority }) => {
      const root = rootIn(status, id);
      const ports = status.ports.map((port) => portIn(port, id));
      return {
        id,
        vlans,
        priority,
        rootId: root?.rootId ?? bridgeIn(status.bridge, id).id,
        rootPathCost: root?.rootPathCost ?? 0,
        rootPort: ports.find(({ number }) => number === root?.rootPort)?.name ?? null,
        ports: ports.map((port) => {
          const { name, role, state, edge, reason } = port;
          return {
            name,
            role,
            state,
            cost: portCost(port, 'mstp'),
            priority: (port.id >> 8) & 0xf0,
            edge,
            reason,
          };
        }),
      };
    }),
  };
}

/** The region, then each instance. Edge ports are left out, as they are the same in all. */
export function formatRegion(report: RegionReport, { reasons = false, indent = '' } = {}): string[] {
  const { region, regionalRootId, internalRootPathCost, instances } = report;
  const title = `Region ${region.name}, revision ${region.revision}, digest ${region.digest}`;
  return [
    `${indent}${title}\n${indent}The CIST's regional root is ${regionalRootId}, at cost ${internalRootPathCost}.`,
    ...instances.map(({ id, vlans, rootId, rootPathCost, rootPort, ports }) => {
      const way =
        rootPort === null
          ? 'this bridge is the root'
          : `root ${rootId} at cost ${rootPathCost} through ${rootPort}`;
      const rows = ports
        .filter(({ edge }) => !edge)
        .map(({ name, cost, role, state, reason }) => [name, cost, role, state, reasons ? reason : '']);
      const table = rows.length > 0 ? [formatTable(rows, `${indent}  `)] : [];
      return [`${indent}Instance ${id} (VLANs ${vlans}): ${way}`, ...table].join('\n');
    }),
  ];
}

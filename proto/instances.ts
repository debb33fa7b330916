// A switch as one of its instances sees it. Whatever reads a tree can then read any instance's.
import { bridgeIdOf } from '../wire/vector.js';
import { type Bridge, listsVlan, type Port, type Region, type Root, type Status } from './model.js';

/** The digest of a table that leaves every VLAN in the CIST. */
const EMPTY_DIGEST = 'ac36177f50283cd4b83821d8ab26de62';

/** A bridge whose file says nothing of regions is a region of its own. */
export function regionOf({ region, address }: Bridge): Region {
  return region ?? { name: address, revision: 0, digest: EMPTY_DIGEST, instances: [] };
}

/** 0 for the CIST. */
export function instanceOfVlan({ region }: Pick<Bridge, 'region'>, vlan: number): number {
  return region?.instances.find(({ vlans }) => listsVlan(vlans, vlan))?.id ?? 0;
}

/** With the instance's priority, and its number in the rest of the bridge ID's priority field. */
export function bridgeIn(bridge: Bridge, instance: number): Bridge {
  const priority = bridge.region?.instances.find(({ id }) => id === instance)?.priority;
  if (priority === undefined) return bridge;
  return { ...bridge, priority, id: bridgeIdOf(priority + instance, bridge.address) };
}

export function portIn<P extends Port>(port: P, instance: number): P {
  const own = port.instances?.find((each) => each.instance === instance);
  if (!own) return port;
  const { id, cost, state, role, reason } = own;
  return { ...port, id, cost, state, role, reason, memo: '', instances: undefined };
}

/** The instance's regional root. That of instance 0 is the CIST's regional root. */
export function rootIn({ instanceRoots }: Pick<Status, 'instanceRoots'>, instance: number): Root | undefined {
  const own = instanceRoots?.find((each) => each.instance === instance);
  return own && { rootId: own.rootId, rootPathCost: own.rootPathCost, rootPort: own.rootPort };
}

/** The status itself for instance 0, for one that the switch lacks, and under a controller with only one tree. */
export function statusIn(status: Status, instance: number): Status {
  const bridge = bridgeIn(status.bridge, instance);
  if (bridge === status.bridge) return status;
  const root = rootIn(status, instance);
  const ports = status.ports.map((port) => portIn(port, instance));
  if (!root && ports.every(({ state }, index) => state === status.ports[index]!.state)) return status;
  return { ...status, bridge, root, ports, instanceRoots: undefined };
}

export function statusInVlan(status: Status, vlan: number): Status {
  return statusIn(status, instanceOfVlan(status.bridge, vlan));
}

/** The CIST, as instance 0, and then each instance that has a tree of its own. */
export function treesOf(status: Status): [instance: number, status: Status][] {
  const ids = status.bridge.region?.instances.map(({ id }) => id) ?? [];
  const trees = ids.map((id): [number, Status] => [id, statusIn(status, id)]);
  return [[0, status], ...trees.filter(([, tree]) => tree !== status)];
}

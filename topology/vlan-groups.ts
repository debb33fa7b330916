// VLANs that every switch of a network has in one instance are forwarded alike, so one of them stands for all.
import { instanceByVlan } from '../dataplane/config/region.js';
import { statusInVlan } from '../proto/instances.js';
import { MAX_VLAN } from '../wire/tag.js';
import type { Topology } from './model.js';
import type { NetworkView } from './network-view.js';

const known = new WeakMap<Topology['switches'], number[]>();

/** The lowest VLAN of each such group, in order. Without instances that is VLAN 1 alone. */
export function vlanGroups({ switches }: Topology): readonly number[] {
  if (!known.has(switches)) known.set(switches, group(switches));
  return known.get(switches)!;
}

/** The network with each switch as it is in the instance that it has this VLAN in. */
export function viewOfVlan<View extends NetworkView>(view: View, vlan: number): View {
  const statuses = new Map(Array.from(view.statuses, ([name, status]) => [name, statusInVlan(status, vlan)]));
  return { ...view, statuses };
}

function group(switches: Topology['switches']): number[] {
  const regions = switches.flatMap(({ config }) => config.region ?? []);
  if (regions.length === 0) return [1];
  const distinct = new Map(
    regions.map((region) => [region.instances.map(({ vlans }) => vlans).join(' '), region]),
  );
  const tables = Array.from(distinct.values(), (region) => instanceByVlan(region));
  const firsts = new Map<string, number>();
  for (let vlan = MAX_VLAN; vlan >= 1; vlan--) firsts.set(tables.map((table) => table[vlan]).join(), vlan);
  return [...firsts.values()].sort((a, b) => a - b);
}

// The words of a switch file that put VLANs into instances, and the bridge into an MST region.
import { TreeswitchError } from '../../base/error.js';
import { quote } from '../../base/text-file.js';
import type { Instance, Region } from '../../proto/model.js';
import { MAX_INSTANCES, MAX_REGION_NAME_BYTES } from '../../wire/mst-bpdu.js';
import { digestOf } from '../../wire/mst-digest.js';
import {
  checkedNumber,
  DEFAULT_SWITCH,
  type PortConfig,
  type PortInstanceConfig,
  type RegionConfig,
  type SwitchConfig,
} from './config.js';
import { formatVlans, parseVlans } from './vlan-list.js';
import type { Keys } from './words.js';

const VIDS = 4096;
const NO_REGION: RegionConfig = { revision: 0, instances: [] };

function regionKey(
  read: (value: string, region: RegionConfig, instance: number) => Partial<RegionConfig>,
): Keys<SwitchConfig>[string] {
  return (value, { region = NO_REGION }, instance) => ({
    region: { ...region, ...read(value, region, instance) },
  });
}

export const REGION_KEYS: Keys<SwitchConfig> = {
  region: regionKey((value) => ({ name: checkedName(value) })),
  revision: regionKey((value) => ({ revision: checkedNumber('revision', value) })),
  'msti<N>': regionKey((value, region, id) =>
    withInstance(region, id, { vlans: formatVlans(parseVlans(value)) }),
  ),
  'msti<N>-priority': regionKey((value, region, id) =>
    withInstance(region, id, { priority: checkedNumber('instance priority', value) }),
  ),
};

export const PORT_INSTANCE_KEYS: Keys<PortConfig> = {
  'msti<N>-cost': (value, port, instance) =>
    withPortInstance(port, { instance, cost: checkedNumber('cost', value) }),
  'msti<N>-priority': (value, port, instance) =>
    withPortInstance(port, { instance, priority: checkedNumber('port priority', value) }),
};

export function withInstance(
  { instances }: RegionConfig,
  id: number,
  change: Partial<Instance>,
): Pick<Region, 'instances'> {
  const old = instances.find((each) => each.id === id) ?? {
    id,
    vlans: '',
    priority: DEFAULT_SWITCH.priority,
  };
  const all = [...instances.filter((each) => each !== old), { ...old, ...change }];
  return { instances: all.sort((a, b) => a.id - b.id) };
}

export function withPortInstance(
  { instances = [] }: Partial<PortConfig>,
  change: PortInstanceConfig,
): Pick<PortConfig, 'instances'> {
  const old = instances.find(({ instance }) => instance === change.instance);
  const all = [...instances.filter((each) => each !== old), { ...old, ...change }];
  return { instances: all.sort((a, b) => a.instance - b.instance) };
}

/** For each VID from 0 to 4095, its instance, or 0 for the CIST. Throws unless the instances fit together. */
export function instanceByVlan({ instances }: RegionConfig = NO_REGION): Uint16Array {
  if (instances.length > MAX_INSTANCES) {
    throw new TreeswitchError(
      `there are ${instances.length} instances; a region has at most ${MAX_INSTANCES}`,
    );
  }
  const table = new Uint16Array(VIDS);
  for (const { id, vlans } of instances) {
    if (vlans === '')
      throw new TreeswitchError(`instance ${id} has no VLANs. List them, as in msti${id}=10,20`);
    for (const [first, last] of parseVlans(vlans)) {
      for (let vlan = first; vlan <= last; vlan++) {
        if (table[vlan] !== 0) {
          throw new TreeswitchError(
            `VLAN ${vlan} is in msti${table[vlan]} and in msti${id}. Remove it from one`,
          );
        }
        table[vlan] = id;
      }
    }
  }
  return table;
}

/** The region as controllers and readers see it. */
export function describeRegion(region: RegionConfig, address: string): Region {
  const { name = address, revision, instances } = region;
  return { name, revision, digest: digestOf(instanceByVlan(region)), instances };
}

/** Throws unless the region has this instance. */
export function checkInstance(region: RegionConfig | undefined, instance: number): void {
  const ids = region?.instances.map(({ id }) => id) ?? [];
  if (ids.includes(instance)) return;
  const known = ids.length === 0 ? 'none' : ids.join(', ');
  throw new TreeswitchError(
    `the switch has no instance ${instance} (it has ${known}). Its msti${instance}= would list the VLANs`,
  );
}

export function checkPortInstances(region: RegionConfig | undefined, { instances = [] }: PortConfig): void {
  for (const { instance } of instances) checkInstance(region, instance);
}

export function regionWords({ name, revision, instances }: RegionConfig): string[] {
  return [
    ...(name === undefined ? [] : [`region=${name}`]),
    `revision=${revision}`,
    ...instances.flatMap(({ id, vlans, priority }) => [
      `msti${id}=${vlans}`,
      ...(priority === DEFAULT_SWITCH.priority ? [] : [`msti${id}-priority=${priority}`]),
    ]),
  ];
}

export function portInstanceWords({ instances = [] }: PortConfig): string[] {
  return instances.flatMap(({ instance, ...settings }) =>
    Object.entries(settings).map(([key, value]) => `msti${instance}-${key}=${value}`),
  );
}

function checkedName(name: string): string {
  if (/^[^=,\p{C}]+$/u.test(name) && new TextEncoder().encode(name).length <= MAX_REGION_NAME_BYTES)
    return name;
  throw new TreeswitchError(
    `${quote(name)} is no valid region. Use one word of up to ${MAX_REGION_NAME_BYTES} bytes, without = or commas`,
  );
}

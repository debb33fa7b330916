// Groups of VLANs, in each of which a port may have a state of its own. A port gets one of these with the
// first command for a single instance. Until then, and after a command for all VLANs, it has just one state.
import type { InstancePort, PortRole, PortState } from '../../proto/model.js';
import { portIdOf } from '../../wire/vector.js';
import type { PortConfig, RegionConfig } from '../config/config.js';
import { instanceByVlan } from '../config/region.js';

export type InstanceRoles = Map<number, { readonly role: PortRole; readonly reason: string }>;

export function learnsIn(state: PortState): boolean {
  return state === 'forwarding' || state === 'learning';
}

/** A switch's instances, which never change while it runs. Instance 0 has the VLANs that no other lists. */
export class InstanceTable {
  /** Without 0. */
  readonly ids: readonly number[];
  /** For each VLAN, where its instance stands in `[0, ...ids]`. */
  private slots: Uint8Array | undefined;

  constructor(private readonly region: RegionConfig | undefined) {
    this.ids = region?.instances.map(({ id }) => id) ?? [];
  }

  get slotByVlan(): Uint8Array {
    return (this.slots ??= Uint8Array.from(instanceByVlan(this.region), (id) => this.slotOf(id)));
  }

  has(instance: number): boolean {
    return instance === 0 || this.ids.includes(instance);
  }

  slotOf(instance: number): number {
    return this.ids.indexOf(instance) + 1;
  }
}

export class InstanceStates {
  /** By slot. */
  readonly states: PortState[];
  private readonly slotByVlan: Uint8Array;

  constructor(table: InstanceTable, state: PortState) {
    this.states = new Array<PortState>(table.ids.length + 1).fill(state);
    this.slotByVlan = table.slotByVlan;
  }

  inVlan(vlan: number): PortState {
    return this.states[this.slotByVlan[vlan]!]!;
  }
}

/** A port in each instance but 0. What is not set for an instance is as it is for the whole port. */
export function describeInstances(
  { ids }: InstanceTable,
  port: {
    readonly number: number;
    readonly config: PortConfig;
    readonly state: PortState;
    readonly role: PortRole;
  },
  {
    instanceStates: states,
    instanceRoles: roles,
  }: { instanceStates?: InstanceStates; instanceRoles?: InstanceRoles },
): InstancePort[] {
  const { number, config, state, role } = port;
  return ids.map((instance, index) => {
    const own = config.instances?.find((each) => each.instance === instance);
    return {
      instance,
      id: portIdOf(own?.priority ?? config.priority, number),
      cost: own?.cost ?? config.cost,
      state: states?.states[index + 1] ?? state,
      ...(roles?.get(instance) ?? { role, reason: '' }),
    };
  });
}

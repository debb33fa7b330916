import type { Counters, InstancePort, Port, PortRole, PortState } from '../../proto/model.js';
import { portIdOf } from '../../wire/vector.js';
import { isAdminEdge, type PortConfig } from '../config/config.js';
import { formatVlans } from '../config/vlan-list.js';
import type { DropReason } from './drops.js';
import { HeardFrames } from './heard-frames.js';
import {
  describeInstances,
  type InstanceRoles,
  type InstanceStates,
  type InstanceTable,
} from './instances.js';
import { TokenBucket } from './token-bucket.js';

/** Room for a few hundred bridges on one segment, each sending twice a second. */
const CONTROL_FRAMES_PER_S = 1000;
const PACKET_INS_PER_S = 1000;

/** What the system, or the simulator, knows of an interface. */
export interface Link {
  readonly carrier: boolean;
  readonly address: string;
  readonly fullDuplex: boolean;
}

export const NO_LINK: Link = { carrier: false, address: '00:00:00:00:00:00', fullDuplex: true };

/** What a controller publishes of a port. */
type Role = Required<Pick<Port, 'role' | 'reason' | 'problem' | 'memo'>>;
export const NO_ROLE: Role = { role: 'disabled', reason: '', problem: '', memo: '' };

/** One port's run-time state. */
export class SwitchPort {
  link = NO_LINK;
  enabled = true;
  /** In every VLAN or, while there are `instanceStates`, in instance 0. */
  state: PortState = 'disabled';
  instanceStates: InstanceStates | undefined = undefined;
  instanceRoles: InstanceRoles | undefined = undefined;
  /** Although it is blocking, the controller's rules may use it. */
  rulesOnly = false;
  edge: boolean;
  role: PortRole = 'disabled';
  reason = '';
  problem = '';
  memo = '';
  /** It was a forwarding edge port when its link last went down. */
  servedHosts = false;
  /** The event that told the present controller of the last link change, or 0. */
  linkSequence = 0;
  readonly heard = new HeardFrames();
  readonly controlRate = new TokenBucket(CONTROL_FRAMES_PER_S);
  readonly packetInRate = new TokenBucket(PACKET_INS_PER_S);
  readonly counters: Counters = {
    rxFrames: 0,
    rxBytes: 0,
    txFrames: 0,
    txBytes: 0,
    rxControl: 0,
    txControl: 0,
  };
  readonly drops: Partial<Record<DropReason, number>> = {};

  constructor(
    readonly number: number,
    public config: PortConfig,
    private readonly instances: InstanceTable,
  ) {
    this.edge = isAdminEdge(config);
  }

  get up(): boolean {
    return this.state !== 'disabled';
  }

  /** In any instance. */
  get forwards(): boolean {
    return this.instanceStates?.states.includes('forwarding') ?? this.state === 'forwarding';
  }

  /** The one state that it has in every VLAN, or else blocking. */
  get commonState(): PortState {
    return this.instanceStates?.states.some((state) => state !== this.state) ? 'blocking' : this.state;
  }

  stateIn(vlan: number): PortState {
    return this.instanceStates === undefined ? this.state : this.instanceStates.inVlan(vlan);
  }

  countDrop(reason: DropReason, frames = 1): void {
    this.drops[reason] = (this.drops[reason] ?? 0) + frames;
  }

  /** Starts afresh, because anything may be at the other end of a link that has changed. */
  reset(up: boolean): void {
    if (!up) this.servedHosts = this.edge && this.commonState === 'forwarding';
    this.state = up ? 'blocking' : 'disabled';
    this.rulesOnly = false;
    this.instanceStates = this.instanceRoles = undefined;
    this.edge = isAdminEdge(this.config);
    Object.assign(this, NO_ROLE);
    this.heard.clear();
  }

  describeInstances(): InstancePort[] {
    return describeInstances(this.instances, this, this);
  }

  /** Without `byInstance`, it is as it will be once it has one state for all VLANs again. */
  describe(
    { role, reason, problem, memo }: Role = this,
    rulesOnly = this.rulesOnly,
    byInstance = true,
  ): Port {
    const { number, config, instances } = this;
    const state = byInstance ? this.state : this.commonState;
    const own = byInstance ? this : {};
    return {
      number: this.number,
      name: config.name,
      address: this.link.address,
      id: portIdOf(config.priority, this.number),
      cost: config.cost,
      up: this.up,
      adminEdge: isAdminEdge(config),
      autoEdge: config.autoEdge ?? config.edge !== false,
      bpduGuard: config.bpduGuard,
      pointToPoint: config.link ? config.link === 'p2p' : this.link.fullDuplex,
      state,
      edge: this.edge,
      role,
      reason,
      problem,
      ...(memo && { memo }),
      vlans: formatVlans(config.vlans),
      untaggedVlan: config.untaggedVlan,
      trunk: config.trunk,
      ...(rulesOnly && { rulesOnly }),
      ...(instances.ids.length > 0 && {
        instances: describeInstances(instances, { number, config, state, role }, own),
      }),
    };
  }
}

// The contract as plain values. Controllers and the dataplane's core use these, and never see gRPC.
// Each type mirrors the message of the same name in treeswitch.proto, which documents every field.

import type { TreeswitchError } from '../base/error.js';
import type { Rule, RuleStatus } from './rules.js';

/** How long port states hold after a controller's last message. */
export const LEASE_MS = 2500;
/** How often a controller with nothing to say sends an empty batch. */
export const HEARTBEAT_MS = 500;
/** How many reflexes a batch may arm. */
export const MAX_REFLEXES = 256;

/** What this dataplane can do beyond the first release. */
export const FEATURES = ['rules', 'instances'] as const;

export const PROTOCOL_NAMES = ['pstp', 'stp', 'rstp', 'mstp', 'fabric', 'none'] as const;
export const PORT_STATES = ['disabled', 'blocking', 'listening', 'learning', 'forwarding'] as const;
export const PORT_ROLES = ['disabled', 'root', 'designated', 'alternate', 'backup', 'master'] as const;

export type Feature = (typeof FEATURES)[number];
export type ProtocolName = (typeof PROTOCOL_NAMES)[number];
export type PortState = (typeof PORT_STATES)[number];
export type PortRole = (typeof PORT_ROLES)[number];

export interface Instance {
  readonly id: number;
  /** As in `3,4,10-20`. */
  readonly vlans: string;
  readonly priority: number;
}

export interface Region {
  readonly name: string;
  readonly revision: number;
  readonly digest: string;
  /** In order of number, and without instance 0. */
  readonly instances: readonly Instance[];
}

export interface Bridge {
  readonly name: string;
  /** As in `000a.defec8ed0102`. Bridge IDs compare correctly with `<`. */
  readonly id: string;
  readonly priority: number;
  readonly address: string;
  readonly protocol: string;
  readonly tag: string;
  readonly helloS: number;
  readonly maxAgeS: number;
  readonly forwardDelayS: number;
  readonly ageingS: number;
  /** Absent if the switch file says nothing of it. */
  readonly region?: Region;
}

export interface Port {
  readonly number: number;
  readonly name: string;
  readonly address: string;
  readonly id: number;
  /** 0 leaves the cost to the protocol. */
  readonly cost: number;
  readonly up: boolean;
  readonly adminEdge: boolean;
  readonly autoEdge: boolean;
  readonly bpduGuard: boolean;
  readonly pointToPoint: boolean;
  readonly state: PortState;
  readonly edge: boolean;
  readonly role: PortRole;
  readonly reason: string;
  readonly problem: string;
  /** Absent when empty. */
  readonly memo?: string;
  /** As in `3,4,10-20`. These three are absent from a dataplane without the feature `rules`. */
  readonly vlans?: string;
  readonly untaggedVlan?: number;
  readonly trunk?: boolean;
  /** Absent when false. */
  readonly rulesOnly?: boolean;
  /** One for each of the region's instances, if it has any. The fields above are then instance 0's. */
  readonly instances?: readonly InstancePort[];
}

export interface InstancePort extends Pick<Port, 'id' | 'cost' | 'state' | 'role' | 'reason'> {
  readonly instance: number;
}

/** Whether a port carries a VLAN. */
export function portCarries({ vlans = '' }: Port, vlan: number): boolean {
  return listsVlan(vlans, vlan);
}

export function listsVlan(vlans: string, vlan: number): boolean {
  return vlans.split(',').some((range) => {
    const [first, last = first] = range.split('-').map(Number);
    return vlan >= first! && vlan <= last!;
  });
}

export interface Root {
  readonly rootId: string;
  readonly rootPathCost: number;
  /** 0 on the root itself. */
  readonly rootPort: number;
}

export interface InstanceRoot extends Root {
  readonly instance: number;
}

export interface HeardFrame {
  readonly port: number;
  readonly frame: Uint8Array;
  readonly ageMs: number;
}

export interface Snapshot {
  readonly bridge: Bridge;
  readonly ports: readonly Port[];
  /** The last BPDU and HPDU from each sender on each port, oldest first. */
  readonly heard: readonly HeardFrame[];
  /** Empty for the first controller. */
  readonly previousProtocol: string;
  /** Present only while the previous controller's port states still hold. */
  readonly root: Root | undefined;
  /** Absent when empty. */
  readonly instanceRoots?: readonly InstanceRoot[];
  readonly features?: readonly string[];
  /** Those that controllers of this protocol and app have left, oldest first. */
  readonly rules?: readonly Rule[];
}

export interface PacketIn {
  readonly port: number;
  readonly vlan: number;
  readonly rule: string;
  /** Without a tag. */
  readonly frame: Uint8Array;
}

export interface PacketOut {
  /** Without a tag. */
  readonly frame: Uint8Array;
  readonly vlan: number;
  /** Where it is taken to have arrived. */
  readonly in?: number;
  /** Left out, the frame goes the normal way from `in`. */
  readonly out?: number;
}

/** What a dataplane tells a controller about the switch. */
export type SwitchEvent =
  | { readonly type: 'snapshot'; readonly snapshot: Snapshot }
  | { readonly type: 'frame'; readonly port: number; readonly frame: Uint8Array }
  | { readonly type: 'port'; readonly port: Port }
  | { readonly type: 'bridge'; readonly bridge: Bridge }
  | ({ readonly type: 'packet' } & PacketIn)
  | { readonly type: 'expired'; readonly names: readonly string[] };

/** One message of an attachment, from the dataplane. */
export interface Event {
  readonly sequence: number;
  readonly body: SwitchEvent | { readonly type: 'ack'; readonly batch: number };
  readonly repeat?: boolean;
  readonly reflex?: number;
}

export type Command =
  | { readonly type: 'state'; readonly port: number; readonly state: Exclude<PortState, 'disabled'> }
  | { readonly type: 'send'; readonly port: number; readonly frame: Uint8Array }
  | { readonly type: 'flush'; readonly port: number; readonly idleMs?: number }
  | { readonly type: 'edge'; readonly port: number; readonly edge: boolean }
  | {
      readonly type: 'role';
      readonly port: number;
      readonly role: PortRole;
      readonly reason?: string;
      readonly problem?: string;
      readonly memo?: string;
    }
  | ({ readonly type: 'root' } & Root)
  | { readonly type: 'rules-only'; readonly port: number }
  | RuleCommand
  | InstanceCommand;

/** For one instance's VLANs, where `state` and `flush` are for all. Instance 0 has those that no other lists. */
export type InstanceCommand = { readonly instance: number } & (
  | { readonly type: 'instance-state'; readonly port: number; readonly state: Exclude<PortState, 'disabled'> }
  | { readonly type: 'instance-flush'; readonly port: number }
  | {
      readonly type: 'instance-role';
      readonly port: number;
      readonly role: PortRole;
      readonly reason?: string;
    }
  | ({ readonly type: 'instance-root' } & Root)
);

export function isInstanceCommand(command: Command): command is InstanceCommand {
  return command.type.startsWith('instance-');
}

/** The commands that no spanning tree depends on. Reflexes neither hold these nor are outdated by them. */
export type RuleCommand =
  | { readonly type: 'add-rule'; readonly rule: Rule }
  | { readonly type: 'remove-rule'; readonly name: string }
  | ({ readonly type: 'packet-out' } & PacketOut);

export function isRuleCommand(command: Command): command is RuleCommand {
  return command.type === 'add-rule' || command.type === 'remove-rule' || command.type === 'packet-out';
}

/** The events that no spanning tree depends on. */
export function isRuleEvent({ type }: { readonly type: string }): boolean {
  return type === 'packet' || type === 'expired';
}

/** What a dataplane must have to take a command, if anything. */
export function featureFor(command: Command): Feature | undefined {
  if (isInstanceCommand(command)) return 'instances';
  return isRuleCommand(command) || command.type === 'rules-only' ? 'rules' : undefined;
}

/** Whether these commands change ports or the tree, so that reflexes worked out before them no longer hold. */
export function changesSwitch(commands: readonly Command[]): boolean {
  return commands.some((command) => command.type !== 'send' && !isRuleCommand(command));
}

export interface Hello {
  readonly protocol: string;
  readonly takeover: boolean;
  readonly app?: string;
}

export interface Batch {
  readonly number: number;
  readonly eventSequence: number;
  readonly commands: readonly Command[];
  readonly reflexes?: readonly Reflex[];
}

export interface Reflex {
  readonly id: number;
  readonly after: number;
  readonly port: number;
  /** Absent for the loss of the link. */
  readonly frame?: Uint8Array;
  readonly commands: readonly Command[];
}

/** The way to a controller: a gRPC stream, or a queue in the simulator. Neither may call back at once. */
export interface ControllerLink {
  send(event: Event): void;
  /** How many events were sent and not yet taken. */
  backlog(): number;
  /** The dataplane has ended the attachment. */
  close(reason: TreeswitchError): void;
}

export interface Counters {
  rxFrames: number;
  rxBytes: number;
  txFrames: number;
  txBytes: number;
  rxControl: number;
  txControl: number;
}

export interface PortStatus extends Port {
  readonly enabled: boolean;
  readonly trunk: boolean;
  readonly untaggedVlan: number;
  readonly vlans: string;
  readonly counters: Readonly<Counters>;
  readonly drops: Readonly<Record<string, number>>;
  readonly lastBpdu: HeardFrame | undefined;
}

export interface MacEntry {
  readonly vlan: number;
  readonly mac: string;
  readonly port: string;
  readonly ageMs: number;
}

export interface Status {
  readonly bridge: Bridge;
  readonly protocol: string;
  readonly controllerAttached: boolean;
  readonly leaseExpiries: number;
  readonly root: Root | undefined;
  readonly ports: readonly PortStatus[];
  readonly macTable: readonly MacEntry[];
  readonly macCount: number;
  readonly reflexesArmed: number;
  readonly reflexesFired: number;
  readonly fastPath?: FastPathStatus;
  /** Absent when empty. */
  readonly instanceRoots?: readonly InstanceRoot[];
  /** Empty for none. */
  readonly app?: string;
  readonly ruleCount?: number;
  /** Those that were asked for, oldest first. */
  readonly rules?: readonly RuleStatus[];
}

export interface FastPathStatus {
  readonly active: boolean;
  readonly entries: number;
  readonly reason: string;
}

export interface PortChange {
  readonly name: string;
  readonly cost?: number;
  readonly priority?: number;
  readonly enabled?: boolean;
}

/** Without a port, the priority is the bridge's. */
export interface InstanceChange {
  readonly instance: number;
  readonly port?: string;
  readonly priority?: number;
  readonly cost?: number;
}

export type Change =
  | ({ readonly type: 'instance' } & InstanceChange)
  | { readonly type: 'priority'; readonly priority: number }
  | ({ readonly type: 'port' } & PortChange)
  | { readonly type: 'add-port'; readonly line: string }
  | { readonly type: 'remove-port'; readonly name: string }
  | { readonly type: 'add-rule'; readonly line: string }
  | { readonly type: 'remove-rule'; readonly name: string };

export interface Egress {
  readonly port: string;
  readonly frame: Uint8Array;
}

export interface TraceResult {
  readonly action: 'forward' | 'flood' | 'control' | 'packet-in' | 'drop';
  readonly dropReason: string;
  readonly explanation: string;
  readonly vlan: number;
  readonly egress: readonly Egress[];
  /** Empty for none. */
  readonly rule?: string;
}

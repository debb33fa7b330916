// What the server and the page say to each other, as JSON. docs/web.md lists the routes.
import type { Counters, InstanceChange, PortRole, PortState, ProtocolName } from '../../proto/model.js';
import type { RuleStatus } from '../../proto/rules.js';
import type { Scene } from '../draw/scene.js';

export interface TimelineEvent {
  /** Counts up from 0. */
  readonly id: number;
  readonly timeMs: number;
  readonly kind: 'link' | 'switch' | 'controller' | 'setting' | 'root' | 'role' | 'state' | 'frame';
  /** The link for `link`, and otherwise the switch. */
  readonly subject: string;
  readonly text: string;
}

export interface Convergence {
  /** Whether the tree is the one that the network, as it is now, should have. */
  readonly settled: boolean;
  /** When the latest disturbance began. */
  readonly sinceMs: number;
  /** How long the last finished convergence took, if one was seen. */
  readonly tookMs?: number;
  /** The first way in which the tree is not yet right. */
  readonly fault?: string;
  /** Whether the forwarding ports form a cycle. */
  readonly loop: boolean;
}

/** An instance, or on each switch the instance that has a VLAN. Neither is the CIST, or the only tree. */
export interface TreeChoice {
  readonly instance?: number | undefined;
  readonly vlan?: number | undefined;
}

export interface Trees {
  readonly instances: readonly number[];
  readonly vlans: readonly number[];
}

export interface State {
  readonly timeMs: number;
  readonly scene: Scene;
  readonly hosts: readonly { readonly name: string; readonly mac: string; readonly ip: string }[];
  /** The latest, oldest first. */
  readonly events: readonly TimelineEvent[];
  readonly convergence: Convergence;
  /** Only for a network with instances: what the page offers to show. */
  readonly trees?: Trees;
  /** Only for a simulated run: its length, and each instant that has events. */
  readonly run?: { readonly endMs: number; readonly stepsMs: readonly number[] };
}

export interface PortDetails {
  readonly number: number;
  readonly name: string;
  readonly role: PortRole;
  readonly state: PortState;
  readonly reason: string;
  readonly problem: string;
  readonly enabled: boolean;
  readonly edge: boolean;
  readonly rulesOnly: boolean;
  readonly cost?: number;
  readonly trunk: boolean;
  readonly vlans: string;
  readonly counters: Readonly<Counters>;
  readonly drops: readonly { readonly reason: string; readonly count: number; readonly meaning: string }[];
  readonly lastBpdu?: {
    readonly summary: string;
    readonly ageMs: number;
    readonly fields: readonly (readonly [name: string, value: string])[];
  };
}

export interface SwitchDetails {
  readonly name: string;
  /** The instance that the rest is of, unless that is the CIST. */
  readonly instance?: number;
  readonly bridgeId: string;
  readonly priority: number;
  readonly protocol: string;
  readonly controllerAttached: boolean;
  readonly root?: { readonly bridge: string; readonly cost: number };
  readonly ports: readonly PortDetails[];
  /** The first entries, of `macCount`. */
  readonly macTable: readonly {
    readonly vlan: number;
    readonly mac: string;
    readonly host?: string;
    readonly port: string;
    readonly ageMs: number;
  }[];
  readonly macCount: number;
  /** The app on top of its protocol. Empty for none. */
  readonly app: string;
  /** The oldest of `ruleCount`, in the order in which they win. */
  readonly rules: readonly RuleStatus[];
  readonly ruleCount: number;
}

/** The part of the lab's actions that the page may ask for. */
export type PageAction =
  | ({ readonly type: 'instance'; readonly switch: string } & InstanceChange)
  | { readonly type: 'link'; readonly link: string; readonly up: boolean }
  | { readonly type: 'switch' | 'controller'; readonly switch: string; readonly running: boolean }
  | { readonly type: 'swap'; readonly switch: string; readonly protocol: ProtocolName }
  | { readonly type: 'priority'; readonly switch: string; readonly priority: number }
  | { readonly type: 'cost'; readonly switch: string; readonly port: string; readonly cost: number }
  | { readonly type: 'port'; readonly switch: string; readonly port: string; readonly up: boolean };

export interface HostPair {
  readonly from: string;
  readonly to: string;
}

export interface PingReport {
  readonly sent: number;
  readonly replies: number;
  readonly duplicates: number;
  readonly roundTripMs?: number | undefined;
  readonly isolation?: string | undefined;
}

export interface TraceReport {
  readonly hops: readonly {
    readonly switch: string;
    readonly ingress: string;
    readonly egress?: string | undefined;
    readonly tag?: { readonly tpid: number; readonly vlan: number } | undefined;
    readonly explanation: string;
  }[];
  readonly links: readonly string[];
  readonly drop?: { readonly node: string; readonly port: string; readonly reason: string } | undefined;
}

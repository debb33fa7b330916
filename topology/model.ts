// One description of a network, for the simulator, the lab and the drawings.
import type { SwitchConfig } from '../dataplane/config/config.js';
import type { InstanceChange } from '../proto/model.js';

export interface SwitchSpec {
  readonly name: string;
  /** Its ports' names are valid interface names, and each port is an end of exactly one link. */
  readonly config: SwitchConfig & { readonly mac: string };
  /** The path of a controller module, which beats `config.protocol`. */
  readonly module?: string;
}

/** The name of a host's one interface. */
export const HOST_PORT = 'eth0';

export interface HostSpec {
  readonly name: string;
  readonly mac: string;
  /** An IPv4 address with its prefix length, as in `192.168.1.1/24`. */
  readonly ip: string;
}

export interface Endpoint {
  /** A switch or a host. No two nodes share a name. */
  readonly node: string;
  readonly port: string;
}

export interface LinkSpec {
  /** Unique among the links. */
  readonly name: string;
  /** Two for a cable, which may join a switch to itself. Any number for a shared segment. */
  readonly ends: readonly Endpoint[];
  /** A hub: each end has a carrier of its own. */
  readonly shared: boolean;
  /** Simulated runs only. */
  readonly delayMs: number;
  /** The share of frames lost, from 0 to 1. Simulated runs only. */
  readonly loss: number;
}

/** Something done to a running network. `protocol` is a built-in name or the path of a module. */
export type Action =
  | { readonly type: 'link'; readonly link: string; readonly up: boolean }
  /** Frames from `from` vanish, or pass again, while the carrier stays up. */
  | { readonly type: 'one-way'; readonly link: string; readonly from: Endpoint; readonly failed: boolean }
  | { readonly type: 'switch'; readonly switch: string; readonly running: boolean }
  | { readonly type: 'controller'; readonly switch: string; readonly running: boolean }
  /** The controller stops answering, or goes on again, as with SIGSTOP and SIGCONT. */
  | { readonly type: 'hang'; readonly switch: string; readonly hung: boolean }
  | { readonly type: 'swap'; readonly switch: string; readonly protocol: string }
  | { readonly type: 'priority'; readonly switch: string; readonly priority: number }
  | { readonly type: 'cost'; readonly switch: string; readonly port: string; readonly cost: number }
  | ({ readonly type: 'instance'; readonly switch: string } & InstanceChange)
  | { readonly type: 'port'; readonly switch: string; readonly port: string; readonly up: boolean }
  /** `line` is the rule in words, with its ports by name. */
  | { readonly type: 'add-rule'; readonly switch: string; readonly line: string }
  | { readonly type: 'remove-rule'; readonly switch: string; readonly name: string }
  /** One frame from a host. `source` and `destination` are addresses. */
  | {
      readonly type: 'send';
      readonly host: string;
      readonly source: string;
      readonly destination: string;
      readonly length: number;
    };

export interface TimedAction {
  readonly atMs: number;
  readonly action: Action;
}

/** A bridge as its topology.in file has it. */
export interface NumberedBridge {
  /** The switch's name. Its port `p0` has the number 1, and so on. */
  readonly name: string;
  /** Decimal digits, because it may be of any size. */
  readonly id: string;
  /** The IDs of its ports, in the file's order. */
  readonly ports: readonly number[];
}

export interface Topology {
  readonly name: string;
  readonly switches: readonly SwitchSpec[];
  readonly hosts: readonly HostSpec[];
  readonly links: readonly LinkSpec[];
  /** In order of time. */
  readonly events: readonly TimedAction[];
  /** Only from a topology.in file: its own numbers, for reports. */
  readonly numbering?: { readonly bridges: readonly NumberedBridge[]; readonly macCount: number };
}

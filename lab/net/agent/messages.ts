// What the lab and its agent say to each other over Node's IPC channel.
import type { ChildEvent, Launch } from '../../processes/child.js';
import type { Order } from '../../processes/orders.js';
import type { Veth } from '../wiring.js';

export interface BuildRequest {
  /** Each namespace, with the values to write under /proc/sys/net before it has any link. */
  readonly namespaces: ReadonlyMap<string, Readonly<Record<string, string>>>;
  readonly veths: readonly Veth[];
  /** The text of /etc/hosts. */
  readonly hosts: string;
}

/** Paths as the agent sees them. */
export interface Built {
  /** The lab's private folder, and the dataplanes' run dir. */
  readonly dir: string;
  readonly namespaces: ReadonlyMap<string, string>;
}

export interface PingRequest {
  readonly node: string;
  readonly addresses: readonly string[];
  /** The most requests that go to one address. */
  readonly count: number;
  /** An address with this many replies gets no more requests. */
  readonly enough: number;
}

export interface PingCounts {
  readonly sent: number;
  readonly replies: number;
  readonly duplicates: number;
  /** The quickest. */
  readonly roundTripMs: number | undefined;
}

export interface CaptureTotals {
  readonly frames: number;
  /** Why the capture ended before it was told to. */
  readonly fault: string | undefined;
}

export interface AgentCalls {
  build(request: BuildRequest): Built;
  /** Runs `ip -batch` or `tc -batch` in a namespace. */
  batch(node: string, tool: 'ip' | 'tc', lines: readonly string[]): void;
  /** By netlink, since starting `ip` in every node would take seconds in a large lab. */
  setPorts(changes: readonly { node: string; port: string; up: boolean }[]): void;
  /** The caller numbers its processes. */
  launch(id: number, launch: Launch): void;
  order(id: number, order: Order): void;
  signal(id: number, signal: NodeJS.Signals): void;
  ping(request: PingRequest): Promise<PingCounts[]>;
  send(node: string, port: string, frame: Uint8Array): void;
  startCapture(node: string, port: string, path: string): void;
  stopCapture(path: string): CaptureTotals;
}

export interface Call {
  readonly id: number;
  readonly method: keyof AgentCalls;
  readonly args: unknown[];
}

export type AgentMessage =
  | { readonly type: 'result'; readonly id: number; readonly value: unknown }
  | { readonly type: 'error'; readonly id: number; readonly message: string }
  | { readonly type: 'child'; readonly id: number; readonly event: ChildEvent };

import type { ChannelCredentials } from '@grpc/grpc-js';
export interface Controller {
  handle(event: ControllerEvent, nowMs: number): Step;
  foresee?(nowMs: number): Outlook | undefined;
}
export type ControllerEvent =
  | SwitchEvent
  | {
      readonly type: 'tick';
    };
export interface Forecast {
  readonly port: number;
  readonly frame?: Uint8Array;
  readonly commands: readonly Command[];
  readonly next?: readonly Forecast[];
}
export interface Outlook {
  readonly forecasts: readonly Forecast[];
  readonly untilMs?: number;
}
export interface Protocol {
  readonly name: string;
  create(): Controller;
}
export interface Step {
  readonly commands: readonly Command[];
  readonly deadlineMs?: number;
}
export declare function loadProtocol(nameOrPath: string): Promise<Protocol>;
export declare function runController(options: RunOptions): Promise<void>;
export interface RunOptions {
  readonly target: Target | string;
  readonly protocol?: Protocol;
  readonly takeover?: boolean;
  readonly log?: Log;
  readonly signal?: AbortSignal;
}
export declare function addCost(a: number, b: number): number;
export declare function compareVectors(a: Vector, b: Vector): number;
export declare const DEFAULT_COSTS: {
  readonly pstp: 19;
  readonly stp: 19;
  readonly rstp: 200000;
};
export declare function elect(bridgeId: string, candidates: readonly Candidate[]): Election;
export declare function offerOn({ rootId, rootPathCost, bridgeId }: Election, portId: number): Vector;
export declare function roleOf(election: Election, { number, id, heard }: Candidate): PortRole;
export interface Candidate {
  readonly number: number;
  readonly id: number;
  readonly cost: number;
  readonly heard: Vector | undefined;
}
export interface Election extends Root {
  readonly bridgeId: string;
  readonly candidates: readonly Candidate[];
}
export declare function explainRole(election: Election, port: Candidate): string;
export declare class Outbox {
  constructor(snapshot: Snapshot);
  portChanged(port: Port): void;
  setState(port: number, state: Exclude<PortState, 'disabled'>): void;
  setEdge(port: number, edge: boolean): void;
  setRole(port: number, role: PortRole, reason?: string, problem?: string): void;
  setRoot({ rootId, rootPathCost, rootPort }: Root): void;
  flush(port: number, idleMs?: number): void;
  send(port: number, frame: Uint8Array): void;
  take(): Command[];
}
export type Family = 'pstp' | 'ieee';
export declare class PortGuard {
  constructor(family: Family, port: Port);
  hear(message: ControlMessage, atMs: number): boolean;
  problem(nowMs: number): '' | 'bpdu-guard' | 'mismatch';
  reason(): string;
  deadlineMs(nowMs: number): number;
}
export declare function localTarget(name: string, runDir?: string): Target;
export declare class SwitchClient {
  constructor(target: Target | string);
  status({ macTable }?: { macTable?: boolean | undefined }): Promise<Status>;
  configure(change: Change): Promise<Status>;
  trace(port: string, frame: Uint8Array): Promise<TraceResult>;
  watch(listener: (status: Status | undefined) => void): () => void;
  close(): void;
}
export interface Target {
  readonly name: string;
  readonly address: string;
  readonly credentials: ChannelCredentials;
}
export type ErrorCode = keyof typeof STATUS_CODES;
export declare class TreeswitchError extends Error {
  readonly code: ErrorCode;
  readonly name = 'TreeswitchError';
  constructor(message: string, code?: ErrorCode, options?: ErrorOptions);
}
export type Log = Readonly<Record<'error' | 'warn' | 'info' | 'debug', (message: string) => void>>;
export declare function remoteTarget(name: string, address: string, files: TlsFiles): Target;
export interface TlsFiles {
  readonly cert: string;
  readonly key: string;
  readonly ca: string;
}
export declare const HEARTBEAT_MS = 500;
export declare const LEASE_MS = 2500;
export interface Bridge {
  readonly name: string;
  readonly id: string;
  readonly priority: number;
  readonly address: string;
  readonly protocol: string;
  readonly tag: string;
  readonly helloS: number;
  readonly maxAgeS: number;
  readonly forwardDelayS: number;
  readonly ageingS: number;
}
export type Command =
  | {
      readonly type: 'state';
      readonly port: number;
      readonly state: Exclude<PortState, 'disabled'>;
    }
  | {
      readonly type: 'send';
      readonly port: number;
      readonly frame: Uint8Array;
    }
  | {
      readonly type: 'flush';
      readonly port: number;
      readonly idleMs?: number;
    }
  | {
      readonly type: 'edge';
      readonly port: number;
      readonly edge: boolean;
    }
  | {
      readonly type: 'role';
      readonly port: number;
      readonly role: PortRole;
      readonly reason?: string;
      readonly problem?: string;
    }
  | ({
      readonly type: 'root';
    } & Root);
export interface HeardFrame {
  readonly port: number;
  readonly frame: Uint8Array;
  readonly ageMs: number;
}
export interface Port {
  readonly number: number;
  readonly name: string;
  readonly address: string;
  readonly id: number;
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
}
export type PortRole = (typeof PORT_ROLES)[number];
export type PortState = (typeof PORT_STATES)[number];
export interface Root {
  readonly rootId: string;
  readonly rootPathCost: number;
  readonly rootPort: number;
}
export interface Snapshot {
  readonly bridge: Bridge;
  readonly ports: readonly Port[];
  readonly heard: readonly HeardFrame[];
  readonly previousProtocol: string;
  readonly root: Root | undefined;
}
export type Change =
  | {
      readonly type: 'priority';
      readonly priority: number;
    }
  | ({
      readonly type: 'port';
    } & PortChange)
  | {
      readonly type: 'add-port';
      readonly line: string;
    }
  | {
      readonly type: 'remove-port';
      readonly name: string;
    };
export interface Counters {
  rxFrames: number;
  rxBytes: number;
  txFrames: number;
  txBytes: number;
  rxControl: number;
  txControl: number;
}
export interface Egress {
  readonly port: string;
  readonly frame: Uint8Array;
}
export interface MacEntry {
  readonly vlan: number;
  readonly mac: string;
  readonly port: string;
  readonly ageMs: number;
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
}
export interface TraceResult {
  readonly action: 'forward' | 'flood' | 'control' | 'drop';
  readonly dropReason: string;
  readonly explanation: string;
  readonly vlan: number;
  readonly egress: readonly Egress[];
}
export declare function decodeBpdu(frame: Uint8Array): Bpdu | undefined;
export declare function encodeBpdu(source: string, bpdu: Bpdu): Uint8Array;
export type Bpdu = TcnBpdu | ConfigBpdu | RstBpdu;
export interface BpduTimes {
  readonly messageAgeS: number;
  readonly maxAgeS: number;
  readonly helloS: number;
  readonly forwardDelayS: number;
}
export interface ConfigBpdu {
  readonly kind: 'config';
  readonly vector: Vector;
  readonly times: BpduTimes;
  readonly topologyChange: boolean;
  readonly topologyChangeAck: boolean;
}
export interface RstBpdu {
  readonly kind: 'rst';
  readonly vector: Vector;
  readonly times: BpduTimes;
  readonly topologyChange: boolean;
  readonly role: (typeof ROLES)[number];
  readonly proposal: boolean;
  readonly agreement: boolean;
  readonly learning: boolean;
  readonly forwarding: boolean;
}
export interface TcnBpdu {
  readonly kind: 'tcn';
}
export type ControlMessage = Hpdu | Ppdu | Bpdu;
export declare function decodeControl(frame: Uint8Array): ControlMessage | undefined;
export declare function describeControl(frame: Uint8Array): string;
export declare const BRIDGE_GROUP = '01:80:c2:00:00:00';
export declare const BROADCAST = 'ff:ff:ff:ff:ff:ff';
export declare function decodeEthernet(frame: Uint8Array): EthernetFrame | undefined;
export declare function encodeEthernet({ destination, source, type, payload }: EthernetFrame): Uint8Array;
export declare function isGroupMac(mac: string): boolean;
export declare function parseMac(text: string): string | undefined;
export interface EthernetFrame {
  readonly destination: string;
  readonly source: string;
  readonly type: number;
  readonly payload: Uint8Array;
}
export declare function decodeHpdu(frame: Uint8Array): Hpdu | undefined;
export declare function encodeHpdu(source: string): Uint8Array;
export interface Hpdu {
  readonly kind: 'hpdu';
  readonly source: string;
}
export declare function decodePpdu(frame: Uint8Array): Ppdu | undefined;
export declare function encodePpdu(source: string, { sequence, vector }: Omit<Ppdu, 'kind'>): Uint8Array;
export interface Ppdu {
  readonly kind: 'ppdu';
  readonly sequence: number;
  readonly vector: Vector;
}
export declare function decodeTag(frame: Uint8Array): Tag | undefined;
export declare function extensionOf(bytes: Uint8Array, at: number): number;
export declare function pushTag(frame: Uint8Array, { tpid, vlan, top }: Tag): Uint8Array;
export interface Tag {
  readonly tpid: number;
  readonly vlan: number;
  readonly top: number;
}
export type TagStyle = (typeof TAG_STYLES)[number];
export declare const TPID_DOT1Q = 33024;
export declare const TPID_POLI = 33280;
export declare function bridgeIdOf(priority: number, address: string): string;
export declare function formatVector({ rootId, rootPathCost, bridgeId, portId }: Vector): string;
export declare function portIdOf(priority: number, number: number): number;
export declare function portNumberOf(portId: number): number;
export declare function sameBridge(a: string, b: string): boolean;
export interface Vector {
  readonly rootId: string;
  readonly rootPathCost: number;
  readonly bridgeId: string;
  readonly portId: number;
}
export declare class MockDataplane {
  constructor(options?: MockOptions);
  get nowMs(): number;
  get attached(): boolean;
  get bridge(): Bridge;
  get root(): Root | undefined;
  get ports(): Port[];
  get commands(): RecordedCommand[];
  port(number: number): Port;
  sent(port?: number): SentFrame[];
  clear(): void;
  snapshot(): Snapshot;
  attach(
    protocol: Protocol,
    {
      takeover,
    }?: {
      takeover?: boolean | undefined;
    },
  ): this;
  listen(path: string): Promise<void>;
  close(): void;
  until<T>(condition: () => T, timeoutMs?: number): Promise<NonNullable<T>>;
  detach(): void;
  advance(ms: number): void;
  receive(port: number, frame: Uint8Array): void;
  setLink(port: number, up: boolean): void;
  setPriority(priority: number): void;
  setPort(number: number, { cost, priority }: Pick<MockPortOptions, 'cost' | 'priority'>): void;
  addPort(options?: MockPortOptions): number;
  removePort(number: number): void;
}
export type RecordedCommand = Command & {
  readonly atMs: number;
};
export interface SentFrame {
  readonly atMs: number;
  readonly port: number;
  readonly frame: Uint8Array;
  readonly message: ControlMessage | undefined;
}
export interface MockOptions extends Partial<Omit<Bridge, 'id'>> {
  readonly ports?: number | readonly MockPortOptions[];
}
export interface MockPortOptions extends Partial<
  Pick<Port, 'name' | 'address' | 'cost' | 'up' | 'adminEdge' | 'autoEdge' | 'bpduGuard' | 'pointToPoint'>
> {
  readonly priority?: number;
}
export interface Description extends SwitchSettings {
  readonly switches: string | readonly string[] | Readonly<Record<string, number | SwitchDescription | null>>;
  readonly hosts?: string | readonly string[] | Readonly<Record<string, string | HostDescription | null>>;
  readonly links?: readonly (Ends | LinkDescription)[];
  readonly events?: readonly EventDescription[];
}
export type Action =
  | {
      readonly type: 'link';
      readonly link: string;
      readonly up: boolean;
    }
  | {
      readonly type: 'one-way';
      readonly link: string;
      readonly from: Endpoint;
      readonly failed: boolean;
    }
  | {
      readonly type: 'switch';
      readonly switch: string;
      readonly running: boolean;
    }
  | {
      readonly type: 'controller';
      readonly switch: string;
      readonly running: boolean;
    }
  | {
      readonly type: 'hang';
      readonly switch: string;
      readonly hung: boolean;
    }
  | {
      readonly type: 'swap';
      readonly switch: string;
      readonly protocol: string;
    }
  | {
      readonly type: 'priority';
      readonly switch: string;
      readonly priority: number;
    }
  | {
      readonly type: 'cost';
      readonly switch: string;
      readonly port: string;
      readonly cost: number;
    }
  | {
      readonly type: 'port';
      readonly switch: string;
      readonly port: string;
      readonly up: boolean;
    }
  | {
      readonly type: 'send';
      readonly host: string;
      readonly source: string;
      readonly destination: string;
      readonly length: number;
    };
export interface Topology {
  readonly name: string;
  readonly switches: readonly SwitchSpec[];
  readonly hosts: readonly HostSpec[];
  readonly links: readonly LinkSpec[];
  readonly events: readonly TimedAction[];
  readonly numbering?: {
    readonly bridges: readonly NumberedBridge[];
    readonly macCount: number;
  };
}
export interface NetworkView {
  readonly topology: Topology;
  readonly timeMs: number;
  readonly statuses: ReadonlyMap<string, Status>;
  readonly cutLinks: ReadonlySet<string>;
}
export interface Violation {
  readonly kind: 'loop' | 'storm' | 'controller' | 'unsettled' | 'wrong-tree';
  readonly timeMs: number;
  readonly message: string;
  readonly ports?: readonly Endpoint[];
  endMs?: number;
}
export declare function simulate(
  source: string | Description | Topology,
  options?: SimulationOptions,
): Promise<Simulation>;
export interface SimulationOptions {
  readonly protocol?: string | Protocol;
  readonly protocols?: Readonly<Record<string, string | Protocol>>;
  readonly seed?: number;
  readonly reflexes?: boolean;
}
export declare class Simulation {
  readonly topology: Topology;
  get nowMs(): number;
  get lastChangeMs(): number;
  get controlFrames(): number;
  get violations(): readonly Readonly<Violation>[];
  do(...actions: readonly (string | Action)[]): this;
  run(durationMs: number): this;
  settle(): number | undefined;
  check(): this;
  treeFaults(): string[] | undefined;
  send(from: string, to: string): string[];
  inject(switchName: string, port: string, frame: Uint8Array): this;
  status(switchName: string): Status;
  port(switchName: string, port: string): PortStatus;
  view(): NetworkView;
  watch(listener: (switches: readonly string[]) => void): () => void;
  onEvent(listener: (event: SimEvent) => void): () => void;
}
export interface SimEvent {
  readonly timeMs: number;
  readonly kind: 'action' | 'root' | 'role' | 'state' | 'bpdu' | 'repeat' | 'frame' | 'violation';
  readonly node: string;
  readonly port: string;
  readonly text: string;
}
export type SwitchEvent =
  | {
      readonly type: 'snapshot';
      readonly snapshot: Snapshot;
    }
  | {
      readonly type: 'frame';
      readonly port: number;
      readonly frame: Uint8Array;
    }
  | {
      readonly type: 'port';
      readonly port: Port;
    }
  | {
      readonly type: 'bridge';
      readonly bridge: Bridge;
    };
export declare const STATUS_CODES: {
  readonly 'invalid-argument': 3;
  readonly 'deadline-exceeded': 4;
  readonly 'not-found': 5;
  readonly 'already-exists': 6;
  readonly 'permission-denied': 7;
  readonly 'resource-exhausted': 8;
  readonly 'failed-precondition': 9;
  readonly aborted: 10;
  readonly internal: 13;
  readonly unavailable: 14;
};
export declare const PORT_ROLES: readonly ['disabled', 'root', 'designated', 'alternate', 'backup'];
export declare const PORT_STATES: readonly ['disabled', 'blocking', 'listening', 'learning', 'forwarding'];
export interface PortChange {
  readonly name: string;
  readonly cost?: number;
  readonly priority?: number;
  readonly enabled?: boolean;
}
export declare const ROLES: readonly ['unknown', 'alternate', 'root', 'designated'];
export declare const TAG_STYLES: readonly ['poli', 'poli-plain', 'dot1q'];
export interface SwitchSettings {
  readonly protocol?: ProtocolName;
  readonly tag?: TagStyle;
  readonly hello?: number;
  readonly 'max-age'?: number;
  readonly 'forward-delay'?: number;
  readonly ageing?: number;
}
export interface SwitchDescription extends SwitchSettings {
  readonly priority?: number;
  readonly mac?: string;
}
export interface HostDescription extends Partial<EndDescription> {
  readonly mac?: string;
  readonly ip?: string;
}
export type Ends = string | readonly (string | EndDescription)[];
export interface LinkDescription extends PortSettings {
  readonly ends: Ends;
  readonly name?: string;
  readonly shared?: boolean;
  readonly 'delay-ms'?: number;
  readonly loss?: number;
}
export interface EventDescription {
  readonly at: number;
  readonly do: string;
}
export interface Endpoint {
  readonly node: string;
  readonly port: string;
}
export interface SwitchSpec {
  readonly name: string;
  readonly config: SwitchConfig & {
    readonly mac: string;
  };
  readonly module?: string;
}
export interface HostSpec {
  readonly name: string;
  readonly mac: string;
  readonly ip: string;
}
export interface LinkSpec {
  readonly name: string;
  readonly ends: readonly Endpoint[];
  readonly shared: boolean;
  readonly delayMs: number;
  readonly loss: number;
}
export interface TimedAction {
  readonly atMs: number;
  readonly action: Action;
}
export interface NumberedBridge {
  readonly name: string;
  readonly id: string;
  readonly ports: readonly number[];
}
export type ProtocolName = (typeof PROTOCOL_NAMES)[number];
export interface EndDescription extends PortSettings {
  readonly switch: string;
  readonly port?: string;
}
export interface PortSettings {
  readonly vlan?: number;
  readonly vlans?: string | readonly (number | string)[];
  readonly native?: number;
  readonly cost?: number;
  readonly priority?: number;
  readonly edge?: boolean;
  readonly link?: 'p2p' | 'shared';
  readonly 'bpdu-guard'?: boolean;
}
export interface SwitchConfig {
  readonly priority: number;
  readonly protocol: ProtocolName;
  readonly tag: TagStyle;
  readonly mac: string | undefined;
  readonly helloS: number;
  readonly maxAgeS: number;
  readonly forwardDelayS: number;
  readonly ageingS: number;
  readonly ports: readonly PortConfig[];
}
export declare const PROTOCOL_NAMES: readonly ['pstp', 'stp', 'rstp', 'none'];
export interface PortConfig {
  readonly name: string;
  readonly trunk: boolean;
  readonly untaggedVlan: number;
  readonly vlans: readonly VlanRange[];
  readonly cost: number;
  readonly priority: number;
  readonly edge: boolean | undefined;
  readonly link: 'p2p' | 'shared' | undefined;
  readonly bpduGuard: boolean;
}
export type VlanRange = readonly [first: number, last: number];

// What a switch file means: its values, their defaults and their limits.
import { TreeswitchError } from '../../base/error.js';
import type { Instance, ProtocolName } from '../../proto/model.js';
import type { Rule } from '../../proto/rules.js';
import { MAX_VLAN, type TagStyle } from '../../wire/tag.js';
import { quote } from '../../base/text-file.js';

/** A port ID has 12 bits for the number. */
export const MAX_PORTS = 4095;

export const FAST_PATH_MODES = ['auto', 'on', 'off'] as const;
export type FastPathMode = (typeof FAST_PATH_MODES)[number];

export type VlanRange = readonly [first: number, last: number];

export interface RegionConfig {
  /** Left out, it is the bridge's address. */
  readonly name?: string;
  readonly revision: number;
  readonly instances: readonly Instance[];
}

/** What is left out is the port's own. */
export interface PortInstanceConfig {
  readonly instance: number;
  readonly cost?: number;
  readonly priority?: number;
}

export interface PortConfig {
  readonly name: string;
  readonly trunk: boolean;
  /** An access port's VLAN, a trunk's native VLAN, or 0 for none. */
  readonly untaggedVlan: number;
  /** Every VLAN that the port carries, the untagged one included: sorted, and not overlapping. */
  readonly vlans: readonly VlanRange[];
  /** 0 leaves the cost to the protocol. */
  readonly cost: number;
  readonly priority: number;
  /** Left out, an access port is an edge port, and a trunk may be found to be one. */
  readonly edge: boolean | undefined;
  /** Overrides what `edge` says of being found to be one. No file sets this, but the mock's options do. */
  readonly autoEdge?: boolean;
  /** Left out, a full-duplex link is point to point. */
  readonly link: 'p2p' | 'shared' | undefined;
  readonly bpduGuard: boolean;
  readonly instances?: readonly PortInstanceConfig[];
}

export interface SwitchConfig {
  readonly priority: number;
  readonly protocol: ProtocolName;
  readonly tag: TagStyle;
  /** Left out, the bridge's address is its first port's. */
  readonly mac: string | undefined;
  readonly helloS: number;
  readonly maxAgeS: number;
  readonly forwardDelayS: number;
  /** 0 is for ever. */
  readonly ageingS: number;
  /** Left out, it is $TREESWITCH_FAST_PATH, or else `auto`. */
  readonly fastPath?: FastPathMode;
  readonly region?: RegionConfig;
  readonly ports: readonly PortConfig[];
  /** The operator's, oldest first. */
  readonly rules?: readonly Rule<string>[];
}

export const DEFAULT_SWITCH: SwitchConfig = Object.freeze({
  priority: 32768,
  protocol: 'pstp',
  tag: 'poli',
  mac: undefined,
  helloS: 2,
  maxAgeS: 20,
  forwardDelayS: 15,
  ageingS: 300,
  ports: [],
});

export const ALL_VLANS: readonly VlanRange[] = [[1, MAX_VLAN]];
const DEFAULT_PORT = { cost: 0, priority: 128, edge: undefined, link: undefined, bpduGuard: false };

export function accessPort(name: string, vlan: number): PortConfig {
  return { name, trunk: false, untaggedVlan: vlan, vlans: [[vlan, vlan]], ...DEFAULT_PORT };
}

export function trunkPort(name: string): PortConfig {
  return { name, trunk: true, untaggedVlan: 0, vlans: ALL_VLANS, ...DEFAULT_PORT };
}

export function isAdminEdge(port: PortConfig): boolean {
  return port.edge ?? !port.trunk;
}

export function carriesVlan({ vlans }: PortConfig, vlan: number): boolean {
  for (let index = 0; index < vlans.length; index++) {
    const range = vlans[index]!;
    if (vlan <= range[1]) return vlan >= range[0];
  }
  return false;
}

/** The whole numbers that each setting takes, by its name in messages. */
const LIMITS = {
  'bridge priority': { min: 0, max: 65535, step: 1 },
  'instance priority': { min: 0, max: 61440, step: 4096 },
  instance: { min: 1, max: 4094, step: 1 },
  revision: { min: 0, max: 65535, step: 1 },
  'port priority': { min: 0, max: 240, step: 16 },
  cost: { min: 1, max: 200_000_000, step: 1 },
  VLAN: { min: 1, max: MAX_VLAN, step: 1 },
  hello: { min: 1, max: 10, step: 1 },
  'max-age': { min: 6, max: 40, step: 1 },
  'forward-delay': { min: 4, max: 30, step: 1 },
  ageing: { min: 0, max: 1_000_000, step: 1 },
} as const;

/** A setting's value from a file, a command line or a request. Throws if it is out of range. */
export function checkedNumber(setting: keyof typeof LIMITS, value: string | number): number {
  const { min, max, step } = LIMITS[setting];
  const number = /^\d+$/.test(String(value)) ? Number(value) : NaN;
  if (number >= min && number <= max && number % step === 0) return number;
  const steps = step === 1 ? '' : `, in steps of ${step}`;
  throw new TreeswitchError(
    `${quote(String(value))} is no valid ${setting}. Use a whole number from ${min} to ${max}${steps}`,
  );
}

/** One of a setting's choices, in any case. */
export function checkedChoice<T extends string>(setting: string, value: string, choices: readonly T[]): T {
  const choice = choices.find((candidate) => candidate === value.toLowerCase());
  if (choice !== undefined) return choice;
  throw new TreeswitchError(`${quote(value)} is no valid ${setting}. Use one of ${choices.join(', ')}`);
}

/** The relations that 802.1D-2004 17.14 requires between the timers. */
export function checkTimers({ helloS, maxAgeS, forwardDelayS }: SwitchConfig): void {
  const [least, most] = [2 * (helloS + 1), 2 * (forwardDelayS - 1)];
  if (maxAgeS >= least && maxAgeS <= most) return;
  throw new TreeswitchError(
    maxAgeS > most
      ? `max-age ${maxAgeS} is above 2 x (forward-delay - 1) = ${most}. Lower max-age or raise forward-delay`
      : `max-age ${maxAgeS} is below 2 x (hello + 1) = ${least}. Raise max-age or lower hello`,
  );
}

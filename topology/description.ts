// A network in a few words. A YAML topology file and a plain object in a test have this one shape.
import type { ProtocolName } from '../proto/model.js';
import type { TagStyle } from '../wire/tag.js';

/** For one switch, or at the top for all. */
export interface SwitchSettings {
  readonly protocol?: ProtocolName;
  readonly tag?: TagStyle;
  readonly hello?: number;
  readonly 'max-age'?: number;
  readonly 'forward-delay'?: number;
  readonly ageing?: number;
  readonly region?: string;
  readonly revision?: number;
  /** An instance's VLANs. */
  readonly [instance: `msti${number}`]: string | number | readonly (number | string)[];
}

export interface SwitchDescription extends SwitchSettings {
  readonly priority?: number;
  readonly mac?: string;
  readonly [priority: `msti${number}-priority`]: number;
  /** Each as in `no-telnet in=h1 dst-port=23 action=drop`. A port may go by the node that it leads to. */
  readonly rules?: readonly string[];
}

/** For one end of a link, or on the link for all its ends. */
export interface PortSettings {
  /** Makes it an access port. */
  readonly vlan?: number;
  readonly vlans?: string | readonly (number | string)[];
  readonly native?: number;
  readonly cost?: number;
  readonly priority?: number;
  readonly edge?: boolean;
  readonly link?: 'p2p' | 'shared';
  readonly 'bpdu-guard'?: boolean;
  readonly [setting: `msti${number}-${'cost' | 'priority'}`]: number;
}

export interface EndDescription extends PortSettings {
  readonly switch: string;
  /** The port's name. */
  readonly port?: string;
}

/** The settings are those of the switch's port. */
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
  /** In seconds. */
  readonly at: number;
  readonly do: string;
}

export interface Description extends SwitchSettings {
  /** Names alone, or a priority or settings by name. */
  readonly switches: string | readonly string[] | Readonly<Record<string, number | SwitchDescription | null>>;
  /** Names alone, or a switch or settings by name. */
  readonly hosts?: string | readonly string[] | Readonly<Record<string, string | HostDescription | null>>;
  readonly links?: readonly (Ends | LinkDescription)[];
  readonly events?: readonly EventDescription[];
}

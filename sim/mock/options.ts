// How a test describes a switch, and the configuration that follows from that.
import { TreeswitchError } from '../../base/error.js';
import {
  accessPort,
  checkedNumber,
  DEFAULT_SWITCH,
  type PortConfig,
  type SwitchConfig,
  trunkPort,
} from '../../dataplane/config/config.js';
import { parseBridgeLine } from '../../dataplane/config/parse.js';
import type { Bridge, Port } from '../../proto/model.js';
import { parseMac } from '../../wire/ethernet.js';

/** Left out, a port is a point-to-point trunk with a carrier, at the protocol's own cost. */
export interface MockPortOptions extends Partial<
  Pick<Port, 'name' | 'address' | 'cost' | 'up' | 'adminEdge' | 'autoEdge' | 'bpduGuard' | 'pointToPoint'>
> {
  /** 0 to 240, in steps of 16. */
  readonly priority?: number;
  /** Makes it an access port, and so an edge port unless `adminEdge` says otherwise. */
  readonly vlan?: number;
}

/** Left out, a value is a switch file's default, and the bridge is 8000.020000000001 with two ports. */
export interface MockOptions extends Partial<Omit<Bridge, 'id' | 'region'>> {
  /** As on a switch file's first line: `region=lab msti1=10,30 msti1-priority=4096`. */
  readonly region?: string;
  /** A count, or one entry for each. They are numbered from 1. */
  readonly ports?: number | readonly MockPortOptions[];
}

export function configFrom({
  name,
  ports,
  region,
  address = '02:00:00:00:00:01',
  ...options
}: MockOptions): SwitchConfig & { readonly mac: string } {
  const mac = parseMac(address);
  if (!mac) throw new TreeswitchError(`${address} is no address. Write it like 02:00:00:00:00:01`);
  const priority = checkedNumber('bridge priority', options.priority ?? DEFAULT_SWITCH.priority);
  // The Poli extension would part hosts whose addresses were not chosen for it.
  const hasHosts = typeof ports === 'object' && ports.some(({ vlan }) => vlan !== undefined);
  return {
    ...DEFAULT_SWITCH,
    ...(hasHosts && { tag: 'dot1q' }),
    ...(options as Partial<SwitchConfig>),
    priority,
    mac,
    region: region ? parseBridgeLine(`0 ${region}`).region : undefined,
  };
}

/** The arguments for `SwitchCore.addPort`. */
export function portFrom(number: number, options: MockPortOptions): [config: PortConfig, address: string] {
  const {
    name = `p${number}`,
    vlan,
    adminEdge = vlan !== undefined,
    autoEdge = true,
    pointToPoint = true,
  } = options;
  const { cost = 0, bpduGuard = false } = options;
  const priority = checkedNumber('port priority', options.priority ?? 128);
  const link = pointToPoint ? 'p2p' : 'shared';
  const digits = number.toString(16).padStart(4, '0');
  return [
    {
      ...(vlan === undefined ? trunkPort(name) : accessPort(name, checkedNumber('VLAN', vlan))),
      cost,
      priority,
      edge: adminEdge,
      autoEdge,
      link,
      bpduGuard,
    },
    options.address ?? `02:00:00:01:${digits.slice(0, 2)}:${digits.slice(2)}`,
  ];
}

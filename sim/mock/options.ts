// How a test describes a switch, and the contract's values that follow from that.
import { TreeswitchError } from '../../base/error.js';
import type { Bridge, Port } from '../../proto/model.js';
import { parseMac } from '../../wire/ethernet.js';
import { bridgeIdOf, portIdOf } from '../../wire/vector.js';

/** Left out, a port is a point-to-point trunk with a carrier, at the protocol's own cost. */
export interface MockPortOptions extends Partial<
  Pick<Port, 'name' | 'address' | 'cost' | 'up' | 'adminEdge' | 'autoEdge' | 'bpduGuard' | 'pointToPoint'>
> {
  /** 0 to 240, in steps of 16. */
  readonly priority?: number;
}

/** Left out, a value is a switch file's default, and the bridge is 8000.020000000001 with two ports. */
export interface MockOptions extends Partial<Omit<Bridge, 'id'>> {
  /** A count, or one entry for each. They are numbered from 1. */
  readonly ports?: number | readonly MockPortOptions[];
}

export function bridgeFrom({ ports, ...options }: MockOptions): Bridge {
  const { priority = 32768, address: written = '02:00:00:00:00:01' } = options;
  const address = parseMac(written);
  if (!address) throw new TreeswitchError(`${written} is no address. Write it like 02:00:00:00:00:01`);
  if ((priority & 0xffff) !== priority) {
    throw new TreeswitchError(`${priority} is no bridge priority. Use a whole number from 0 to 65535`);
  }
  const defaults = { protocol: 'pstp', tag: 'poli', helloS: 2, maxAgeS: 20, forwardDelayS: 15, ageingS: 300 };
  return { name: 'mock', ...defaults, ...options, priority, address, id: bridgeIdOf(priority, address) };
}

export function portFrom(number: number, { priority = 128, up = true, ...options }: MockPortOptions): Port {
  const digits = number.toString(16).padStart(4, '0');
  const settings = {
    number,
    name: `p${number}`,
    address: `02:00:00:01:${digits.slice(0, 2)}:${digits.slice(2)}`,
    id: checkedPortId(priority, number),
    cost: 0,
    adminEdge: false,
    autoEdge: true,
    bpduGuard: false,
    pointToPoint: true,
    ...options,
  };
  return afterLinkChange(settings, up);
}

export function checkedPortId(priority: number, number: number): number {
  if ((priority & 0xf0) === priority) return portIdOf(priority, number);
  throw new TreeswitchError(`${priority} is no port priority. Use 0 to 240, in steps of 16`);
}

type Condition = 'up' | 'state' | 'edge' | 'role' | 'reason' | 'problem';

export function afterLinkChange({ memo, ...port }: Omit<Port, Condition>, up: boolean): Port {
  const state = up ? 'blocking' : 'disabled';
  return { ...port, up, state, edge: port.adminEdge, role: 'disabled', reason: '', problem: '' };
}

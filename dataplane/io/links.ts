// The interfaces of the present network namespace, through rtnetlink: see rtnetlink(7).
import { systemCode } from '../../base/error.js';
import { readMac } from '../../wire/ethernet.js';
import {
  type Attribute,
  field,
  type Message,
  message,
  parseAttributes,
  request,
  struct,
  type Task,
  text,
} from './netlink.js';

const RTM_NEWLINK = 16;
const RTM_DELLINK = 17;
const RTM_GETLINK = 18;
const RTM_SETLINK = 19;

/** struct ifinfomsg */
const INFO = { family: 0, type: 2, index: 4, flags: 8, bytes: 16 };
const IFLA = {
  address: 1,
  name: 3,
  mtu: 4,
  qdisc: 6,
  operstate: 16,
  linkmode: 17,
  linkinfo: 18,
  properties: 52,
  altname: 53,
};
const IFLA_INFO_KIND = 1;
const IFF_UP = 0x1;
const IFF_LOWER_UP = 0x10000;
const IFF_DORMANT = 0x20000;
const OPERSTATE = { unknown: 0, testing: 4, dormant: 5, up: 6 };
const ARPHRD_ETHER = 1;
const MAX_NAME_BYTES = 15;

export interface Interface {
  readonly index: number;
  readonly name: string;
  readonly altnames: readonly string[];
  readonly ethernet: boolean;
  /** Such as `veth`, or `tun` for a TAP. Empty for hardware. */
  readonly kind: string;
  readonly address: string;
  readonly mtu: number;
  /** The kind of its root qdisc. */
  readonly qdisc: string;
  /** Set up by its administrator. */
  readonly up: boolean;
  /** It has a carrier, and waits for nothing else, such as 802.1X. */
  readonly carrier: boolean;
  /** Or moved to another namespace. */
  readonly deleted: boolean;
}

/** A name may be an altname. */
export function findInterface(name: string): Interface | undefined {
  const attribute = Buffer.byteLength(name) > MAX_NAME_BYTES ? IFLA.altname : IFLA.name;
  try {
    return request(linkMessage(RTM_GETLINK, 0, [[attribute, name]])).map(parseInterface)[0];
  } catch (error) {
    // The other two are for a name that is too long for this kernel.
    if (['ENODEV', 'ERANGE', 'EINVAL'].includes(systemCode(error) ?? '')) return undefined;
    throw error;
  }
}

export function* interfaceAt(index: number): Task<Interface | undefined> {
  try {
    return (yield linkMessage(RTM_GETLINK, index, [])).map(parseInterface)[0];
  } catch (error) {
    if (systemCode(error) === 'ENODEV') return undefined;
    throw error;
  }
}

export function setMtu(index: number, mtu: number): Message {
  return linkMessage(RTM_SETLINK, index, [[IFLA.mtu, mtu]]);
}

export function setUp(index: number, up: boolean): Message {
  return linkMessage(RTM_SETLINK, index, [], up);
}

/** Undefined for a message about anything else. */
export function parseInterface({ type, body }: Message): Interface | undefined {
  // A kernel bridge reports on its ports in the same messages, under a family of its own.
  if ((type !== RTM_NEWLINK && type !== RTM_DELLINK) || body.length < INFO.bytes || body[INFO.family] !== 0)
    return undefined;
  const attributes = new Map(parseAttributes(body, INFO.bytes));
  const address = attributes.get(IFLA.address);
  const flags = field(body, INFO.flags);
  return {
    index: field(body, INFO.index),
    name: text(attributes.get(IFLA.name)),
    altnames: parseAttributes(attributes.get(IFLA.properties))
      .filter(([property]) => property === IFLA.altname)
      .map(([, name]) => text(name)),
    ethernet: field(body, INFO.type, 2) === ARPHRD_ETHER,
    kind: text(new Map(parseAttributes(attributes.get(IFLA.linkinfo))).get(IFLA_INFO_KIND)),
    address: address?.length === 6 ? readMac(address, 0) : '',
    mtu: field(attributes.get(IFLA.mtu)),
    qdisc: text(attributes.get(IFLA.qdisc)),
    up: (flags & IFF_UP) !== 0,
    carrier: (flags & (IFF_LOWER_UP | IFF_DORMANT)) === IFF_LOWER_UP && !isHeldBack(attributes),
    deleted: type === RTM_DELLINK,
  };
}

/**
 * The operational state follows the carrier up to a second late, so it counts only where it says more: see the
 * kernel's operstates.rst. Under any link mode but the default, a program must declare the link up.
 */
function isHeldBack(attributes: Map<number, Buffer>): boolean {
  const state = field(attributes.get(IFLA.operstate), 0, 1);
  if (field(attributes.get(IFLA.linkmode), 0, 1) !== 0)
    return state !== OPERSTATE.up && state !== OPERSTATE.unknown;
  return state === OPERSTATE.dormant || state === OPERSTATE.testing;
}

function linkMessage(type: number, index: number, attributes: Attribute[], up?: boolean): Message {
  const changed = up === undefined ? 0 : IFF_UP;
  return message(type, 0, struct([4, 0], [4, index], [4, up ? IFF_UP : 0], [4, changed]), attributes);
}

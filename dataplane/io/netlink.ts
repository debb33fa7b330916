// Interfaces, through rtnetlink: see rtnetlink(7). Its fields are in the machine's byte order.
import { getSystemErrorName } from 'node:util';
import { systemCode } from '../../base/error.js';
import { readMac } from '../../wire/ethernet.js';
import { loadAddon } from './addon.js';
import { LITTLE_ENDIAN } from './byte-order.js';

// struct nlmsghdr, then struct ifinfomsg or an error number, then attributes.
const LENGTH = 0;
const TYPE = 4;
const FLAGS = 6;
const ERROR = 16;
const FAMILY = 16;
const LINK_TYPE = 18;
const INDEX = 20;
const LINK_FLAGS = 24;
const CHANGED_FLAGS = 28;
const ATTRIBUTES = 32;

const NLMSG_ERROR = 2;
const RTM_NEWLINK = 16;
const RTM_DELLINK = 17;
const RTM_GETLINK = 18;
const RTM_SETLINK = 19;
const NLM_F_REQUEST = 1;
const NLM_F_ACK = 4;
const IFLA_ADDRESS = 1;
const IFLA_IFNAME = 3;
const IFLA_MTU = 4;
const IFF_UP = 0x1;
const IFF_LOWER_UP = 0x10000;
const ARPHRD_ETHER = 1;

export interface Interface {
  readonly index: number;
  readonly name: string;
  readonly ethernet: boolean;
  readonly address: string;
  readonly mtu: number;
  /** Set up by its administrator. */
  readonly up: boolean;
  readonly carrier: boolean;
  readonly deleted: boolean;
}

export function findInterface(nameOrIndex: string | number): Interface | undefined {
  try {
    const reply =
      typeof nameOrIndex === 'number'
        ? request(RTM_GETLINK, nameOrIndex)
        : request(RTM_GETLINK, 0, [IFLA_IFNAME, Buffer.from(`${nameOrIndex}\0`)]);
    return parseInterfaces(reply)[0];
  } catch (error) {
    if (systemCode(error) === 'ENODEV') return undefined;
    throw error;
  }
}

export function setMtu(index: number, mtu: number): void {
  request(RTM_SETLINK, index, [IFLA_MTU, new Uint8Array(Uint32Array.of(mtu).buffer)]);
}

export function setUp(index: number, up: boolean): void {
  request(RTM_SETLINK, index, undefined, up);
}

/** Reports every change to an interface in order, or calls `onLost` when the kernel could not. */
export function watchInterfaces(onChange: (changed: Interface) => void, onLost: () => void): void {
  const addon = loadAddon();
  addon.watchLinks(() => {
    let lost = false;
    for (;;) {
      try {
        const events = addon.readLinkEvents();
        if (!events) break;
        parseInterfaces(events).forEach(onChange);
      } catch (error) {
        if (systemCode(error) !== 'ENOBUFS') throw error;
        lost = true;
      }
    }
    if (lost) onLost();
  });
}

export function parseInterfaces(bytes: Buffer): Interface[] {
  const view = viewOf(bytes);
  const found: Interface[] = [];
  for (let at = 0; at + ATTRIBUTES <= bytes.length;) {
    const length = view.getUint32(at + LENGTH, LITTLE_ENDIAN);
    if (length < ATTRIBUTES || at + length > bytes.length) break;
    const type = view.getUint16(at + TYPE, LITTLE_ENDIAN);
    // A kernel bridge reports on its ports in the same messages, under a family of its own.
    if ((type === RTM_NEWLINK || type === RTM_DELLINK) && bytes[at + FAMILY] === 0) {
      found.push(parseInterface(bytes.subarray(at, at + length), type === RTM_DELLINK));
    }
    at += aligned(length);
  }
  return found;
}

function parseInterface(message: Buffer, deleted: boolean): Interface {
  const view = viewOf(message);
  let [name, address, mtu] = ['', '', 0];
  for (let at = ATTRIBUTES; at + 4 <= message.length;) {
    const length = view.getUint16(at, LITTLE_ENDIAN);
    if (length < 4 || at + length > message.length) break;
    const type = view.getUint16(at + 2, LITTLE_ENDIAN);
    if (type === IFLA_IFNAME) name = message.toString('utf8', at + 4, at + length - 1);
    if (type === IFLA_ADDRESS && length === 10) address = readMac(message, at + 4);
    if (type === IFLA_MTU && length === 8) mtu = view.getUint32(at + 4, LITTLE_ENDIAN);
    at += aligned(length);
  }
  const flags = view.getUint32(LINK_FLAGS, LITTLE_ENDIAN);
  return {
    index: view.getInt32(INDEX, LITTLE_ENDIAN),
    name,
    ethernet: view.getUint16(LINK_TYPE, LITTLE_ENDIAN) === ARPHRD_ETHER,
    address,
    mtu,
    up: (flags & IFF_UP) !== 0,
    carrier: (flags & IFF_LOWER_UP) !== 0,
    deleted,
  };
}

function request(
  type: number,
  index: number,
  attribute?: [type: number, value: Uint8Array],
  up?: boolean,
): Buffer {
  const attributeBytes = attribute ? 4 + attribute[1].length : 0;
  const message = Buffer.alloc(ATTRIBUTES + aligned(attributeBytes));
  const view = viewOf(message);
  view.setUint32(LENGTH, message.length, LITTLE_ENDIAN);
  view.setUint16(TYPE, type, LITTLE_ENDIAN);
  view.setUint16(FLAGS, NLM_F_REQUEST | NLM_F_ACK, LITTLE_ENDIAN);
  view.setInt32(INDEX, index, LITTLE_ENDIAN);
  view.setUint32(LINK_FLAGS, up ? IFF_UP : 0, LITTLE_ENDIAN);
  view.setUint32(CHANGED_FLAGS, up === undefined ? 0 : IFF_UP, LITTLE_ENDIAN);
  if (attribute) {
    view.setUint16(ATTRIBUTES, attributeBytes, LITTLE_ENDIAN);
    view.setUint16(ATTRIBUTES + 2, attribute[0], LITTLE_ENDIAN);
    message.set(attribute[1], ATTRIBUTES + 4);
  }

  const reply = loadAddon().netlinkRequest(message);
  const failed = viewOf(reply).getUint16(TYPE, LITTLE_ENDIAN) === NLMSG_ERROR;
  const errno = failed ? viewOf(reply).getInt32(ERROR, LITTLE_ENDIAN) : 0;
  if (errno === 0) return reply;
  const code = getSystemErrorName(errno);
  throw Object.assign(new Error(`the kernel answered ${code}`), { code });
}

function viewOf(bytes: Buffer): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

function aligned(length: number): number {
  return (length + 3) & ~3;
}

import { read16, read32, toHex, write16, writeHex } from './bytes.js';

export const DESTINATION = 0;
export const SOURCE = 6;
export const ETHER_TYPE = 12;
export const HEADER_BYTES = 14;
export const MIN_FRAME_BYTES = 60;

export const BROADCAST = 'ff:ff:ff:ff:ff:ff';
export const BRIDGE_GROUP = '01:80:c2:00:00:00';
export const TYPE_IPV4 = 0x0800;
export const TYPE_IPV6 = 0x86dd;
/** The IEEE's local experimental EtherType, for frames that only need to be seen. */
export const TYPE_PROBE = 0x88b5;

export interface EthernetFrame {
  readonly destination: string;
  readonly source: string;
  /** The EtherType, a tag's TPID, or an 802.3 length. */
  readonly type: number;
  readonly payload: Uint8Array;
}

/** An address in its canonical spelling. Colons, hyphens and Cisco's dots are all read. */
export function parseMac(text: string): string | undefined {
  if (!/^[0-9a-f]{2}([:-][0-9a-f]{2}){5}$|^[0-9a-f]{4}(\.[0-9a-f]{4}){2}$/i.test(text)) return undefined;
  return text
    .toLowerCase()
    .match(/[0-9a-f]{2}/g)!
    .join(':');
}

export function readMac(bytes: Uint8Array, at: number): string {
  return toHex(bytes, at, 6, ':');
}

export function isGroupMac(mac: string): boolean {
  return (parseInt(mac.slice(0, 2), 16) & 1) === 1;
}

/** Whether the address at `at` is one of 01:80:c2:00:00:00 to :0f, which no bridge forwards. */
export function isReservedMac(bytes: Uint8Array, at: number): boolean {
  return read32(bytes, at) === 0x0180c200 && read16(bytes, at + 4) < 0x10;
}

/** Whether the frame is addressed to 01:80:c2:00:00:00, as every kind of BPDU is. */
export function isToBridgeGroup(frame: Uint8Array): boolean {
  return frame.length >= HEADER_BYTES && isReservedMac(frame, DESTINATION) && frame[5] === 0;
}

/** A zeroed frame of `length` bytes with its header filled in. */
export function newFrame(destination: string, source: string, type: number, length: number): Uint8Array {
  const frame = new Uint8Array(length);
  writeHex(frame, DESTINATION, destination);
  writeHex(frame, SOURCE, source);
  write16(frame, ETHER_TYPE, type);
  return frame;
}

export function encodeEthernet({ destination, source, type, payload }: EthernetFrame): Uint8Array {
  const frame = newFrame(destination, source, type, HEADER_BYTES + payload.length);
  frame.set(payload, HEADER_BYTES);
  return frame;
}

export function decodeEthernet(frame: Uint8Array): EthernetFrame | undefined {
  if (frame.length < HEADER_BYTES) return undefined;
  return {
    destination: readMac(frame, DESTINATION),
    source: readMac(frame, SOURCE),
    type: read16(frame, ETHER_TYPE),
    payload: frame.subarray(HEADER_BYTES),
  };
}

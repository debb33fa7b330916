// VLAN tags: a TPID and a TCI, in the four bytes after the source address.
import { read16, write32 } from './bytes.js';
import { ETHER_TYPE, HEADER_BYTES } from './ethernet.js';

export const TAG_BYTES = 4;
export const TPID_DOT1Q = 0x8100;
export const TPID_SERVICE = 0x88a8;
export const TPID_POLI = 0x8200;
export const VID_MASK = 0x0fff;
export const MAX_VLAN = 4094;

export const TAG_STYLES = ['poli', 'poli-plain', 'dot1q'] as const;
export type TagStyle = (typeof TAG_STYLES)[number];

export interface Tag {
  readonly tpid: number;
  readonly vlan: number;
  /** The top four bits of the TCI: the Poli extension, or PCP and DEI. */
  readonly top: number;
}

export function tpidOf(style: TagStyle): number {
  return style === 'dot1q' ? TPID_DOT1Q : TPID_POLI;
}

export function isTpid(type: number): boolean {
  return type === TPID_DOT1Q || type === TPID_POLI || type === TPID_SERVICE;
}

/** The Poli extension of the address at `at`: the sum of its 12 nibbles, modulo 16. */
export function extensionOf(bytes: Uint8Array, at: number): number {
  let sum = 0;
  for (let index = at; index < at + 6; index++) sum += bytes[index]! + (bytes[index]! >> 4);
  return sum & 15;
}

/** The outer tag, if the frame has one. */
export function decodeTag(frame: Uint8Array): Tag | undefined {
  if (frame.length < HEADER_BYTES + TAG_BYTES) return undefined;
  const tpid = read16(frame, ETHER_TYPE);
  const tci = read16(frame, ETHER_TYPE + 2);
  return isTpid(tpid) ? { tpid, vlan: tci & VID_MASK, top: tci >> 12 } : undefined;
}

/** A copy of the frame with one more tag. */
export function pushTag(frame: Uint8Array, { tpid, vlan, top }: Tag): Uint8Array {
  return retag(frame, 0, (tpid << 16) | (top << 12) | vlan);
}

/** A copy of the frame with `oldBytes` of tag taken out, and the 32-bit `tag` put in unless it is 0. */
export function retag(frame: Uint8Array, oldBytes: number, tag: number): Uint8Array {
  const newBytes = tag === 0 ? 0 : TAG_BYTES;
  const copy = new Uint8Array(frame.length - oldBytes + newBytes);
  copy.set(frame.subarray(0, ETHER_TYPE));
  if (tag !== 0) write32(copy, ETHER_TYPE, tag);
  copy.set(frame.subarray(ETHER_TYPE + oldBytes), ETHER_TYPE + newBytes);
  return copy;
}

export function describeTag(tag: Tag | undefined): string {
  if (!tag) return 'untagged';
  if (tag.tpid === TPID_POLI) return `Poli tag, VLAN ${tag.vlan}, extension ${tag.top}`;
  return `${tag.tpid === TPID_DOT1Q ? '802.1Q' : '802.1ad'} tag, VLAN ${tag.vlan}, priority ${tag.top >> 1}`;
}

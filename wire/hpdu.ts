// PSTP's hello: a broadcast with EtherType 0x0800 and the one payload byte 0xff.
import { read16, read32 } from './bytes.js';
import { BROADCAST, ETHER_TYPE, HEADER_BYTES, newFrame, readMac, SOURCE, TYPE_IPV4 } from './ethernet.js';
import { isTpid, TAG_BYTES } from './tag.js';

export const HPDU_PAYLOAD = 0xff;

export interface Hpdu {
  readonly kind: 'hpdu';
  readonly source: string;
}

export function encodeHpdu(source: string): Uint8Array {
  const frame = newFrame(BROADCAST, source, TYPE_IPV4, HEADER_BYTES + 1);
  frame[HEADER_BYTES] = HPDU_PAYLOAD;
  return frame;
}

/**
 * No IPv4 packet starts with 0xff, so padding and the length need no check. A tagged one counts too,
 * or it would be forwarded and come out of another port as a true HPDU.
 */
export function isHpdu(bytes: Uint8Array, at = 0, length = bytes.length): boolean {
  if (length <= HEADER_BYTES || read32(bytes, at) !== -1 || read16(bytes, at + 4) !== 0xffff) return false;
  const tagBytes = isTpid(read16(bytes, at + ETHER_TYPE)) ? TAG_BYTES : 0;
  return (
    length > HEADER_BYTES + tagBytes &&
    read16(bytes, at + ETHER_TYPE + tagBytes) === TYPE_IPV4 &&
    bytes[at + HEADER_BYTES + tagBytes] === HPDU_PAYLOAD
  );
}

export function decodeHpdu(frame: Uint8Array): Hpdu | undefined {
  return isHpdu(frame) ? { kind: 'hpdu', source: readMac(frame, SOURCE) } : undefined;
}

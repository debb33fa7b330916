// The envelope of PPDUs and BPDUs: an 802.3 frame to the bridge group, with the LLC header 42 42 03.
import { read16, write16 } from './bytes.js';
import { BRIDGE_GROUP, ETHER_TYPE, HEADER_BYTES, isToBridgeGroup, newFrame } from './ethernet.js';
import { decodeTag, TAG_BYTES } from './tag.js';

const SAPS = 0x4242;
const UNNUMBERED_INFORMATION = 0x03;
export const LLC_BYTES = 3;
/** Where the protocol identifier stands in an untagged frame. */
export const BODY = HEADER_BYTES + LLC_BYTES;

/** A frame with room for `bodyBytes` at `BODY`, padded to `minBytes`. */
export function newLlcFrame(source: string, bodyBytes: number, minBytes = 0): Uint8Array {
  const frame = newFrame(BRIDGE_GROUP, source, LLC_BYTES + bodyBytes, Math.max(BODY + bodyBytes, minBytes));
  write16(frame, HEADER_BYTES, SAPS);
  frame[HEADER_BYTES + 2] = UNNUMBERED_INFORMATION;
  return frame;
}

/**
 * Where the body starts, or 0 if this is no spanning-tree frame with at least a protocol, a version
 * and a type. Real switches sometimes put a priority tag (VID 0) on one.
 */
export function findBody(frame: Uint8Array): number {
  if (!isToBridgeGroup(frame)) return 0;
  const tagBytes = decodeTag(frame)?.vlan === 0 ? TAG_BYTES : 0;
  const llc = ETHER_TYPE + tagBytes + 2;
  if (frame.length < llc + LLC_BYTES + 4) return 0;
  return read16(frame, llc) === SAPS && frame[llc + 2] === UNNUMBERED_INFORMATION ? llc + LLC_BYTES : 0;
}

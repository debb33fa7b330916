// The Internet checksum of RFC 1071, and SCTP's CRC32c.

/** The sum of big-endian 16-bit words, folded to 16 bits. Sums of even-length pieces add up. */
export function sumBytes(view: DataView, at: number, length: number): number {
  const end = at + length;
  let sum = 0;
  for (; at + 2 <= end; at += 2) sum += view.getUint16(at);
  return fold(at < end ? sum + (view.getUint8(at) << 8) : sum);
}

/** The value for a checksum field, from the sum of all that it covers. */
export function finishSum(sum: number): number {
  return ~fold(sum) & 0xffff;
}

const CASTAGNOLI = 0x82f63b78;
const CRC_OF_BYTE = Int32Array.from({ length: 256 }, (_, crc) => {
  for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? CASTAGNOLI : 0);
  return crc;
});

/** `before` is the CRC of the bytes that precede these. */
export function crc32c(bytes: Uint8Array, at: number, length: number, before = 0): number {
  let crc = ~before;
  for (const end = at + length; at < end; at++) crc = (crc >>> 8) ^ CRC_OF_BYTE[(crc ^ bytes[at]!) & 255]!;
  return ~crc;
}

function fold(sum: number): number {
  const once = (sum & 0xffff) + (sum >>> 16);
  return (once & 0xffff) + (once >>> 16);
}

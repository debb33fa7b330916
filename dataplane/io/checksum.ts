// The Internet checksum: RFC 1071.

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

function fold(sum: number): number {
  const once = (sum & 0xffff) + (sum >>> 16);
  return (once & 0xffff) + (once >>> 16);
}

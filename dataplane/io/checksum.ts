// The Internet checksum: RFC 1071.

/** The sum of big-endian 16-bit words, folded to 16 bits. Sums of even-length pieces add up. */
export function sumBytes(view: DataView, at: number, length: number): number {
  // Four bytes at a time in little-endian order, swapped once at the end (section 2 B). Two integer
  // sums stand in for one that would overflow: the wrapping total, and the total of the upper halves.
  const end = at + length;
  let total = 0;
  let upper = 0;
  for (; at + 16 <= end; at += 16) {
    const a = view.getInt32(at, true);
    const b = view.getInt32(at + 4, true);
    const c = view.getInt32(at + 8, true);
    const d = view.getInt32(at + 12, true);
    total = (total + a + b + c + d) | 0;
    upper = (upper + (a >>> 16) + (b >>> 16) + (c >>> 16) + (d >>> 16)) | 0;
  }
  const swapped = fold(fold(upper) + fold(total - (upper << 16)));
  let sum = ((swapped & 0xff) << 8) | (swapped >> 8);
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

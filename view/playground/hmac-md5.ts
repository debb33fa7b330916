// HMAC-MD5 (RFCs 2104 and 1321), which MSTP's digest needs and no browser offers.

const BLOCK_BYTES = 64;
const SHIFTS = [7, 12, 17, 22, 5, 9, 14, 20, 4, 11, 16, 23, 6, 10, 15, 21];
const SINES = Array.from({ length: 64 }, (_, step) => Math.floor(Math.abs(Math.sin(step + 1)) * 2 ** 32));

/** For a key of up to one block. */
export function hmacMd5(key: Uint8Array, message: Uint8Array): Uint8Array {
  const padded = (pad: number): number[] =>
    Array.from({ length: BLOCK_BYTES }, (_, at) => (key[at] ?? 0) ^ pad);
  return md5([...padded(0x5c), ...md5([...padded(0x36), ...message])]);
}

function md5(message: readonly number[]): Uint8Array {
  const bytes = new Uint8Array(Math.ceil((message.length + 9) / BLOCK_BYTES) * BLOCK_BYTES);
  bytes.set([...message, 0x80]);
  const words = new DataView(bytes.buffer);
  words.setUint32(bytes.length - 8, message.length * 8, true);
  let state = [0x67452301, 0xefcdab89, 0x98badcfe, 0x10325476];
  for (let block = 0; block < bytes.length; block += BLOCK_BYTES) {
    let [a, b, c, d] = state as [number, number, number, number];
    SINES.forEach((sine, step) => {
      const round = step >> 4;
      const mixed = [(b & c) | (~b & d), (d & b) | (~d & c), b ^ c ^ d, c ^ (b | ~d)][round]!;
      const word = [step, 5 * step + 1, 3 * step + 5, 7 * step][round]! % 16;
      const sum = (a + mixed + sine + words.getUint32(block + 4 * word, true)) | 0;
      const shift = SHIFTS[4 * round + (step % 4)]!;
      [a, b, c, d] = [d, (b + ((sum << shift) | (sum >>> (32 - shift)))) | 0, b, c];
    });
    state = [a, b, c, d].map((word, at) => (state[at]! + word) | 0);
  }
  return Uint8Array.from(state.flatMap((word) => [word, word >> 8, word >> 16, word >> 24]));
}

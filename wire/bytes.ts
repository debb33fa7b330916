// Big-endian access to plain byte arrays. Callers check the length first.

const HEX = Array.from({ length: 256 }, (_, byte) => byte.toString(16).padStart(2, '0'));

export function read16(bytes: Uint8Array, at: number): number {
  return (bytes[at]! << 8) | bytes[at + 1]!;
}

/** Four bytes as a signed integer, which the JIT keeps in a register. Add `>>> 0` for their value. */
export function read32(bytes: Uint8Array, at: number): number {
  return (bytes[at]! << 24) | (bytes[at + 1]! << 16) | (bytes[at + 2]! << 8) | bytes[at + 3]!;
}

export function write16(bytes: Uint8Array, at: number, value: number): void {
  bytes[at] = value >>> 8;
  bytes[at + 1] = value;
}

export function write32(bytes: Uint8Array, at: number, value: number): void {
  write16(bytes, at, value >>> 16);
  write16(bytes, at + 2, value);
}

export function sameBytes(a: Uint8Array, b: Uint8Array): boolean {
  if (a.length !== b.length) return false;
  for (let index = 0; index < a.length; index++) if (a[index] !== b[index]) return false;
  return true;
}

export function toHex(bytes: Uint8Array, at = 0, length = bytes.length - at, separator = ''): string {
  const digits = new Array<string>(length);
  for (let index = 0; index < length; index++) digits[index] = HEX[bytes[at + index]!]!;
  return digits.join(separator);
}

/** Writes the bytes that hex text spells, passing over the `:` and `.` between them. */
export function writeHex(bytes: Uint8Array, at: number, text: string): void {
  for (let index = 0; index < text.length; index += 2) {
    if (text[index] === ':' || text[index] === '.') index++;
    bytes[at++] = (nibble(text.charCodeAt(index)) << 4) | nibble(text.charCodeAt(index + 1));
  }
}

function nibble(character: number): number {
  return (character & 15) + (character >> 6) * 9;
}

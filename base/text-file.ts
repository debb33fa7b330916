// The one place where users' files become text, however their editor saved them.
import { closeSync, openSync, readSync } from 'node:fs';
import { messageOf, systemCode, TreeswitchError } from './error.js';

export const MAX_FILE_BYTES = 32 * 2 ** 20;
const CHUNK_BYTES = 2 ** 16;

const READ_FAULTS: Readonly<Record<string, string>> = {
  ENOENT: 'no such file. Check the path',
  EISDIR: 'this is a folder. Name a file in it',
  EACCES: 'permission denied. Make it readable to this user',
};

/** A fault in a file, as `file:line: cause. Cure`. */
export function fileError(file: string, line: number, message: string): TreeswitchError {
  return new TreeswitchError(`${file}:${line}: ${message}`);
}

/** A word from a file, quoted so that it can neither flood nor steer the terminal. */
export function quote(word: string): string {
  return JSON.stringify(word.length > 40 ? `${word.slice(0, 40)}…` : word);
}

/** The file's text, with `\n` line ends and plain spaces. */
export function readTextFile(path: string): string {
  return decodeText(readBounded(path), path);
}

export function decodeText(bytes: Uint8Array, file: string): string {
  const text = decode(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length));
  if (text.includes('\0'))
    throw new TreeswitchError(`${file}: this is not a text file. Save it as plain text`);
  return (text.endsWith('\x1a') ? text.slice(0, -1) : text) // DOS's end-of-file mark
    .replace(/\r\r?\n|[\r\u2028\u2029]/g, '\n')
    .replace(/[\ufeff\u200b\u2060]/g, '')
    .replace(/\p{Zs}/gu, ' ');
}

// Reads in pieces, because a pipe or a device has no size to check beforehand.
function readBounded(path: string): Buffer {
  const chunks: Buffer[] = [];
  let total = 0;
  let fd: number | undefined;
  try {
    fd = openSync(path, 'r');
    while (total <= MAX_FILE_BYTES) {
      const chunk = Buffer.allocUnsafe(CHUNK_BYTES);
      const length = readSync(fd, chunk);
      if (length === 0) return Buffer.concat(chunks);
      chunks.push(chunk.subarray(0, length));
      total += length;
    }
  } catch (error) {
    throw new TreeswitchError(`${path}: ${READ_FAULTS[systemCode(error) ?? ''] ?? messageOf(error)}`);
  } finally {
    if (fd !== undefined) closeSync(fd);
  }
  throw new TreeswitchError(`${path}: larger than the limit of ${MAX_FILE_BYTES / 2 ** 20} MiB`);
}

function decode(bytes: Buffer): string {
  const start = bytes.toString('hex', 0, 4);
  if (start === 'fffe0000' || start === '0000feff') return decodeUtf32(bytes, start === 'fffe0000');
  // Without a byte-order mark, UTF-16 shows by the zero half of its first character, which is ASCII.
  if (/^fffe|^(?!00)..00/.test(start)) return new TextDecoder('utf-16le').decode(bytes);
  if (/^feff|^00(?!00)/.test(start)) return new TextDecoder('utf-16be').decode(bytes);
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes);
  } catch {
    // A legacy code page. All that has meaning in our formats is ASCII, which they share.
    return new TextDecoder('windows-1252').decode(start.startsWith('efbbbf') ? bytes.subarray(3) : bytes);
  }
}

function decodeUtf32(bytes: Buffer, littleEndian: boolean): string {
  let text = '';
  for (let at = 0; at + 4 <= bytes.length; at += 4) {
    const point = littleEndian ? bytes.readUInt32LE(at) : bytes.readUInt32BE(at);
    text += String.fromCodePoint(point <= 0x10ffff ? point : 0xfffd);
  }
  return text;
}

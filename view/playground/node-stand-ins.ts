// What the simulator and the controllers use of Node, for a browser. The build puts this in place of every
// `node:` module. The rest of what they import serves files and programs, which a playground never opens.
import { toHex } from '../../wire/bytes.js';
import { hmacMd5 } from './hmac-md5.js';

/** For plain objects, arrays and bytes. */
export function isDeepStrictEqual(a: unknown, b: unknown): boolean {
  if (typeof a !== 'object' || typeof b !== 'object' || !a || !b) return Object.is(a, b);
  const [ours, theirs] = [Object.entries(a), new Map(Object.entries(b))];
  return (
    Object.getPrototypeOf(a) === Object.getPrototypeOf(b) &&
    ours.length === theirs.size &&
    ours.every(([key, value]) => theirs.has(key) && isDeepStrictEqual(value, theirs.get(key)))
  );
}

export function setImmediate(): Promise<void> {
  return Promise.resolve();
}

/** Only as `wire/mst-digest.ts` calls it. */
export function createHmac(_: 'md5', key: Uint8Array): { update(bytes: Uint8Array): { digest(): string } } {
  return { update: (bytes) => ({ digest: () => toHex(hmacMd5(key, bytes)) }) };
}

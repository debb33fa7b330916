// How large a network and how long a run may be.
import { TreeswitchError } from '../../proto/error.js';

export const LIMITS = {
  switches: 20_000,
  hosts: 100_000,
  links: 200_000,
  'switch ports': 200_000,
  events: 500_000,
  'seconds of virtual time': 1_000_000,
  'bytes in a frame': 65_535,
} as const;

export function checkLimit(what: keyof typeof LIMITS, count: number): void {
  if (count <= LIMITS[what]) return;
  throw new TreeswitchError(`the limit is ${LIMITS[what].toLocaleString('en')} ${what}. Use fewer`);
}

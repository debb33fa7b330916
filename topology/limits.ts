// How large a network and how long a run may be.
import { quote } from '../base/text-file.js';
import { TreeswitchError } from '../base/error.js';

const LIMITS = {
  switches: 10_000,
  hosts: 100_000,
  links: 200_000,
  'switch ports': 100_000,
  events: 500_000,
  'seconds of virtual time': 1_000_000,
  'bytes in a frame': 65_535,
  'timeline events in JSON': 500_000,
} as const;

export type Limit = keyof typeof LIMITS;

export function checkLimit(what: Limit, count: number): void {
  if (count <= LIMITS[what]) return;
  throw new TreeswitchError(`the limit is ${LIMITS[what].toLocaleString('en')} ${what}. Use fewer`);
}

/** A time that someone wrote in seconds, as milliseconds. */
export function checkedSeconds(text: string): number {
  if (!/^(\d+\.?\d*|\.\d+)$/.test(text)) {
    throw new TreeswitchError(`${quote(text)} is no time. Write it in seconds, like 10 or 2.5`);
  }
  checkLimit('seconds of virtual time', Number(text));
  return Math.round(Number(text) * 1e6) / 1000;
}

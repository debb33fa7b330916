// IPv4 and IPv6 addresses and prefixes, as text and as bytes.
import { read16, write16 } from './bytes.js';

export interface Prefix {
  /** 4 or 16 bytes. */
  readonly address: Uint8Array;
  readonly bits: number;
}

const DOTTED = /^(0|[1-9]\d{0,2})(\.(0|[1-9]\d{0,2})){3}$/;

/** 4 or 16 bytes, or undefined if the text is no address. */
export function parseIp(text: string): Uint8Array | undefined {
  if (DOTTED.test(text)) {
    const parts = text.split('.').map(Number);
    return parts.every((part) => part < 256) ? Uint8Array.from(parts) : undefined;
  }
  const [head, tail] = canonicalIpv6(text)?.split('::') ?? [];
  if (head === undefined) return undefined;
  const address = new Uint8Array(16);
  const write = (group: string, index: number): void =>
    write16(address, 2 * index, parseInt(group || '0', 16));
  head.split(':').forEach(write);
  tail?.split(':').forEach((group, index, { length }) => write(group, 8 - length + index));
  return address;
}

/** As in `10.0.0.0/8`. An address alone is a prefix of full length. */
export function parsePrefix(text: string): Prefix | undefined {
  const [, host = '', length] = /^([^/]+)(?:\/(\d{1,3}))?$/.exec(text) ?? [];
  const address = parseIp(host);
  if (!address) return undefined;
  const bits = length === undefined ? address.length * 8 : Number(length);
  return bits <= address.length * 8 ? { address, bits } : undefined;
}

export function formatIp(address: Uint8Array): string {
  if (address.length === 4) return address.join('.');
  const groups = Array.from({ length: 8 }, (_, index) => read16(address, 2 * index).toString(16));
  return canonicalIpv6(groups.join(':'))!;
}

/** The URL parser knows every spelling of an IPv6 address, and is in Node and in browsers alike. */
function canonicalIpv6(text: string): string | undefined {
  if (!/^[0-9a-f:.]+$/i.test(text)) return undefined;
  try {
    return new URL(`http://[${text}]`).hostname.slice(1, -1);
  } catch {
    return undefined;
  }
}

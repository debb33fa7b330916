// Who may talk to the server: a page of its own origin, on a loopback name, that knows the token.
import { createHash, timingSafeEqual } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import { TreeswitchError } from '../../base/error.js';

/** With any port, so that a tunnel works. A rebound DNS name is none of these. */
const LOOPBACK_HOST = /^(127\.0\.0\.1|localhost|\[::1\])(:\d{1,5})?$/i;

export const SECURITY_HEADERS = {
  'Content-Security-Policy': [
    "default-src 'none'",
    "script-src 'self'",
    "style-src 'self'",
    "img-src 'self'",
    "connect-src 'self'",
    "base-uri 'none'",
    "form-action 'none'",
    "frame-ancestors 'none'",
    "require-trusted-types-for 'script'",
  ].join('; '),
  'Cache-Control': 'no-store',
  'Cross-Origin-Opener-Policy': 'same-origin',
  'Cross-Origin-Resource-Policy': 'same-origin',
  'Referrer-Policy': 'same-origin',
  'X-Content-Type-Options': 'nosniff',
} as const;

/**
 * Throws unless the request is allowed, and returns what follows the token in its address.
 * The token is the first part of the path, and no cookie: browsers share those among a host's ports.
 */
export function admit({ headers: { host = '', origin }, url = '' }: IncomingMessage, token: string): string {
  if (!LOOPBACK_HOST.test(host)) refuse('the Host header is not a loopback name');
  if (origin !== undefined && origin !== `http://${host}`) refuse('the request comes from another origin');
  const [, offered = '', rest = ''] = /^\/([^/?]*)(.*)$/s.exec(url) ?? [];
  // Digests have one length, so neither the token's length nor its content shows in the time taken.
  if (!timingSafeEqual(digest(offered), digest(token))) refuse('the token is missing or wrong');
  return rest;
}

function digest(text: string): Buffer {
  return createHash('sha256').update(text).digest();
}

function refuse(cause: string): never {
  throw new TreeswitchError(`${cause}. Open the whole address that treeswitch printed`, 'permission-denied');
}

// The HTTP server: the page's files, the feed, and the routes that it is given.
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { readFile } from 'node:fs/promises';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { quote } from '../../base/text-file.js';
import { type ErrorCode, messageOf, systemCode, TreeswitchError } from '../../base/error.js';
import { packagePath } from '../../base/package-root.js';
import type { Feed } from './feed.js';
import { admit, SECURITY_HEADERS } from './guard.js';
import { readJson } from './input.js';

const LOOPBACK = '127.0.0.1';
const MAX_CONNECTIONS = 256;
/** A ping takes seconds, so requests could pile up behind one. */
const MAX_PENDING = 32;
const REQUEST_TIMEOUT_MS = 10_000;

/** No path from a request ever reaches the file system. */
const FILES = {
  '/': ['index.html', 'text/html'],
  '/page.js': ['page.js', 'text/javascript'],
  '/page.css': ['page.css', 'text/css'],
  '/icon.svg': ['icon.svg', 'image/svg+xml'],
  '/licences.txt': ['licences.txt', 'text/plain'],
} as const;

const HTTP_STATUS: Record<ErrorCode, number> = {
  'invalid-argument': 400,
  'permission-denied': 403,
  'not-found': 404,
  'already-exists': 409,
  'failed-precondition': 409,
  aborted: 409,
  'resource-exhausted': 429,
  internal: 500,
  unavailable: 503,
  'deadline-exceeded': 504,
};

/** By method and path, as in `GET /api/state`. A route is given the query, or a POST's body. */
export type Routes = Readonly<Record<string, (input: unknown) => unknown>>;

export interface WebOptions {
  /** Left out, a free port is taken. */
  readonly port?: number | string | undefined;
}

export interface WebServer {
  /** The page's address, with its token. */
  readonly url: string;
  /** Tells open pages that it is over, and stops listening. */
  close(): Promise<void>;
}

export async function serve(routes: Routes, feed: Feed, { port = 0 }: WebOptions): Promise<WebServer> {
  if (!/^\d+$/.test(String(port)) || Number(port) > 65535) {
    throw new TreeswitchError(`${quote(String(port))} is no valid port. Use a whole number from 1 to 65535`);
  }
  const files = await loadFiles();
  const token = randomBytes(16).toString('hex');
  let pending = 0;

  async function respond(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const address = admit(request, token);
    // The page names its files relative to the folder that the token forms.
    if (!address.startsWith('/')) return void response.writeHead(308, { Location: `/${token}/` }).end();
    const { pathname, searchParams } = new URL(`http://${LOOPBACK}${address}`);
    const key = `${request.method} ${pathname}`;
    const file = files.get(key);
    if (file) return send(response, 200, file.type, file.content);
    if (key === 'GET /api/events') return feed.add(response.setHeader('Content-Type', 'text/event-stream'));
    const route = routes[key];
    if (!route) throw new TreeswitchError(`there is no route ${quote(key)} here`, 'not-found');
    if (pending >= MAX_PENDING) {
      throw new TreeswitchError('too many requests are waiting. Try again shortly', 'resource-exhausted');
    }
    pending++;
    try {
      const input = request.method === 'POST' ? await readJson(request) : Object.fromEntries(searchParams);
      send(response, 200, 'application/json', JSON.stringify((await route(input)) ?? {}));
    } finally {
      pending--;
    }
  }

  const server = createServer({ requestTimeout: REQUEST_TIMEOUT_MS }, (request, response) => {
    for (const [name, value] of Object.entries(SECURITY_HEADERS)) response.setHeader(name, value);
    respond(request, response).catch((error: unknown) => {
      const status = error instanceof TreeswitchError ? HTTP_STATUS[error.code] : 500;
      // The rest of a refused body is not worth reading.
      response.setHeader('Connection', 'close');
      send(response, status, 'text/plain', `${messageOf(error)}\n`);
    });
  });
  server.maxConnections = MAX_CONNECTIONS;
  await once(server.listen(Number(port), LOOPBACK), 'listening').catch((cause: unknown) => {
    const why = systemCode(cause) === 'EADDRINUSE' ? 'it is in use' : messageOf(cause);
    throw new TreeswitchError(`cannot listen on port ${port}: ${why}. Choose another`, 'unavailable', {
      cause,
    });
  });

  return {
    url: `http://${LOOPBACK}:${(server.address() as AddressInfo).port}/${token}/`,
    async close() {
      feed.close();
      const closed = new Promise((resolve) => server.close(resolve));
      // One turn of the loop lets the feed's last words out.
      setImmediate(() => server.closeAllConnections());
      await closed;
    },
  };
}

async function loadFiles(): Promise<Map<string, { type: string; content: Buffer }>> {
  const files = Object.entries(FILES).map(async ([path, [name, type]]) => {
    const content = await readFile(packagePath(`dist/view/web/page/${name}`)).catch((cause: unknown) => {
      throw new TreeswitchError('the web page is not built. Run npm run build', 'internal', { cause });
    });
    return [`GET ${path}`, { type, content }] as const;
  });
  return new Map(await Promise.all(files));
}

function send(response: ServerResponse, status: number, type: string, content: string | Buffer): void {
  response.writeHead(status, { 'Content-Type': `${type}; charset=utf-8` }).end(content);
}

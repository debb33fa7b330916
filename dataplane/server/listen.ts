// Where the gRPC server listens: the switch's own Unix socket, and perhaps TCP with mutual TLS.
import { lstatSync, mkdirSync, rmSync } from 'node:fs';
import { connect } from 'node:net';
import { dirname } from 'node:path';
import { type Server, ServerCredentials } from '@grpc/grpc-js';
import { socketPath } from '../../rpc/endpoint.js';
import { messageOf, systemCode, TreeswitchError } from '../../base/error.js';
import { checkedAddress, serverCredentials, type TlsFiles } from '../../rpc/tls.js';

/** For a server on TCP, where a peer can vanish without a word. On a Unix socket, pings would only cost. */
export const TCP_KEEPALIVE = { 'grpc.keepalive_time_ms': 1000, 'grpc.keepalive_timeout_ms': 5000 };

/** Makes way for the switch's socket, and returns its path. Throws if a dataplane has that name. */
export async function claimSocket(name: string): Promise<string> {
  const path = socketPath(name);
  try {
    mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
    const leftover = lstatSync(path, { throwIfNoEntry: false });
    if (!leftover) return path;
    if (!leftover.isSocket()) throw new Error('something that is no socket is there');
    if (await isDead(path)) {
      rmSync(path, { force: true });
      return path;
    }
  } catch (error) {
    throw new TreeswitchError(
      `cannot use ${path}: ${messageOf(error)}. Set TREESWITCH_RUN_DIR to a folder of your own`,
    );
  }
  throw new TreeswitchError(
    `a dataplane named ${name} is running already. Stop it, or pass --name`,
    'already-exists',
  );
}

export async function listenOnSocket(server: Server, path: string): Promise<void> {
  // The mode must be right from the start, or someone could connect before a chmod.
  const umask = process.umask(0o177);
  try {
    await bind(server, `unix:${path}`, ServerCredentials.createInsecure());
  } finally {
    process.umask(umask);
  }
}

/** Without channelz, gRPC's `forceShutdown` leaves connections open, and their clients would never redial. */
export function dropConnections(server: Server, path: string): void {
  server.drain(`unix:${path}`, 0);
}

/** Returns the port, which the system picks if the address says 0. */
export function listenOnTcp(server: Server, address: string, tls: TlsFiles): Promise<number> {
  return bind(server, checkedAddress(address), serverCredentials(tls));
}

function bind(server: Server, address: string, credentials: ServerCredentials): Promise<number> {
  return new Promise((resolve, reject) => {
    server.bindAsync(address, credentials, (error, port) => {
      if (!error) return resolve(port);
      const cause = /\[(.*)\]/.exec(error.message)?.[1] ?? error.message;
      reject(new TreeswitchError(`cannot listen on ${address}: ${cause}`, 'unavailable'));
    });
  });
}

function isDead(path: string): Promise<boolean> {
  return new Promise((resolve) => {
    const probe = connect(path, () => {
      probe.destroy();
      resolve(false);
    });
    probe.on('error', (error) => resolve(systemCode(error) === 'ECONNREFUSED'));
  });
}

// The mock behind a real gRPC socket, for a controller in another process or language.
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { promisify } from 'node:util';
import { Server, ServerCredentials } from '@grpc/grpc-js';
import { messageOf, TreeswitchError } from '../../base/error.js';
import { type AttachHandler, serveAttach } from '../../rpc/serve-attach.js';
import { DATAPLANE_SERVICE } from '../../rpc/service.js';

/** Serves Attach, the only call that a controller needs. Resolves to the function that stops it. */
export async function serve(handler: AttachHandler, path: string): Promise<() => void> {
  if (existsSync(path)) {
    throw new TreeswitchError(`${path} exists already. Give the mock a path of its own`, 'already-exists');
  }
  const server = new Server();
  server.addService(DATAPLANE_SERVICE, {
    Attach: (call: Parameters<typeof serveAttach>[0]) => serveAttach(call, handler),
  });
  try {
    await promisify(server.bindAsync.bind(server))(
      `unix:${resolve(path)}`,
      ServerCredentials.createInsecure(),
    );
  } catch (cause) {
    throw new TreeswitchError(`the mock cannot listen on ${path}: ${messageOf(cause)}`, 'unavailable', {
      cause,
    });
  }
  return () => server.forceShutdown();
}

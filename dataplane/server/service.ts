// The treeswitch.v1 calls, each handed to the running switch. Only a controller is served at once.
import {
  type handleUnaryCall,
  type MethodDefinition,
  Server,
  type ServerOptions,
  type ServerWritableStream,
} from '@grpc/grpc-js';
import type { Change__Output } from '../../proto/generated/treeswitch/v1/Change.js';
import type { StatusRequest__Output } from '../../proto/generated/treeswitch/v1/StatusRequest.js';
import type { TraceRequest__Output } from '../../proto/generated/treeswitch/v1/TraceRequest.js';
import { serveAttach } from '../../rpc/serve-attach.js';
import { DATAPLANE_SERVICE, toGrpcStatus } from '../../rpc/service.js';
import { decodeChange } from '../../rpc/status-messages.js';
import type { LiveSwitch } from '../live-switch.js';
import { inBackground, ownTurn } from './background.js';
import { encodeLongSnapshot, encodeTrace, statusReader } from './replies.js';

/** On one connection. gRPC takes in all that have arrived in one go, so further ones wait at the client. */
const MAX_CALLS = 100;

/** The service, with the replies of all calls but Attach encoded beforehand. A long snapshot is, too. */
const SERVICE = Object.fromEntries(
  Object.entries<MethodDefinition<object, object>>(DATAPLANE_SERVICE).map(([name, method]) => [
    name,
    {
      ...method,
      responseSerialize: (reply: object) =>
        Buffer.isBuffer(reply) ? reply : method.responseSerialize(reply),
    },
  ]),
);

export function createServer(live: LiveSwitch, options?: ServerOptions): Server {
  const status = statusReader(live);
  const server = new Server({
    'grpc.enable_channelz': 0,
    'grpc.max_concurrent_streams': MAX_CALLS,
    ...options,
  });
  server.addService(SERVICE, {
    Attach: (call: Parameters<typeof serveAttach>[0]) => serveAttach(call, live, encodeLongSnapshot),
    GetStatus: unary(status),
    Configure: unary(async (change: Change__Output) => {
      await ownTurn();
      await live.configure(decodeChange(change));
      return status({ macTable: false, maxRules: 0 });
    }),
    Trace: unary(async ({ port, frame }: TraceRequest__Output) => {
      await ownTurn();
      return inBackground(encodeTrace(live.trace(port, frame)));
    }),
    WatchStatus(call: ServerWritableStream<StatusRequest__Output, Buffer>) {
      // At most one status is on its way. Whatever changes meanwhile goes into the next.
      let sending = false;
      let stale = false;
      const send = (): void => {
        stale = sending;
        if (sending || call.cancelled) return;
        sending = true;
        const sent = (): void => {
          sending = false;
          if (stale) send();
        };
        paced(status(call.request)).then(
          (reply) => call.cancelled || call.write(reply, sent),
          (error: unknown) => call.emit('error', toGrpcStatus(error)),
        );
      };
      call.on('cancelled', live.watch(send));
      send();
    },
  });
  return server;
}

function unary<Request>(answer: (request: Request) => Promise<Buffer>): handleUnaryCall<Request, Buffer> {
  return ({ request }, done) => {
    paced(answer(request)).then(
      (reply) => done(null, reply),
      (error: unknown) => done(toGrpcStatus(error)),
    );
  };
}

/** gRPC copies a reply for each of the readers who share it, so they get it one by one. */
function paced(reply: Promise<Buffer>): Promise<Buffer> {
  return reply.finally(ownTurn);
}

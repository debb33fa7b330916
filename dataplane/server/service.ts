// The treeswitch.v1 calls, each handed to the running switch.
import { type handleUnaryCall, Server } from '@grpc/grpc-js';
import type { DataplaneHandlers } from '../../proto/generated/treeswitch/v1/Dataplane.js';
import { serveAttach } from '../../rpc/serve-attach.js';
import { DATAPLANE_SERVICE, toGrpcStatus } from '../../rpc/service.js';
import { decodeChange, encodeStatus } from '../../rpc/status-messages.js';
import type { LiveSwitch } from '../live-switch.js';

export function createServer(live: LiveSwitch): Server {
  const handlers: DataplaneHandlers = {
    Attach: (call) => serveAttach(call, live),
    GetStatus: unary(({ macTable }) => encodeStatus(live.status(macTable))),
    Configure: unary((change) => {
      live.configure(decodeChange(change));
      return encodeStatus(live.status(false));
    }),
    Trace: unary(({ port, frame }) => {
      const result = live.trace(port, frame);
      return { ...result, egress: [...result.egress] };
    }),
    WatchStatus(call) {
      // At most one status is on its way. Whatever changes meanwhile goes into the next.
      let sending = false;
      let stale = false;
      const send = (): void => {
        stale = sending;
        if (sending) return;
        sending = true;
        call.write(encodeStatus(live.status(call.request.macTable)), () => {
          sending = false;
          if (stale && !call.cancelled) send();
        });
      };
      call.on('cancelled', live.watch(send));
      send();
    },
  };
  const server = new Server({ 'grpc.enable_channelz': 0 });
  server.addService(DATAPLANE_SERVICE, handlers);
  return server;
}

function unary<Request, Reply>(answer: (request: Request) => Reply): handleUnaryCall<Request, Reply> {
  return ({ request }, done) => {
    try {
      done(null, answer(request));
    } catch (error) {
      done(toGrpcStatus(error));
    }
  };
}

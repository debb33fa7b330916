// The server's side of an Attach call, as plain callbacks. The dataplane and the mock both use it.
import type { ServerDuplexStream } from '@grpc/grpc-js';
import { decodeBatch, encodeEvent } from './attach-messages.js';
import { TreeswitchError } from '../base/error.js';
import type { AttachRequest__Output } from '../proto/generated/treeswitch/v1/AttachRequest.js';
import type { Event as WireEvent } from '../proto/generated/treeswitch/v1/Event.js';
import type { Batch, ControllerLink, Event, Hello } from '../proto/model.js';
import { toGrpcStatus } from './service.js';

/** Reflexes have dealt with their events. Waking the controller can wait until neighbours have answered. */
const HOLD_MS = 15;

export interface AttachHandler {
  attach(link: ControllerLink, hello: Hello): void;
  apply(link: ControllerLink, batch: Batch): void;
  /** The controller has gone, or has sent an invalid message, which `fault` then describes. */
  detach(link: ControllerLink, fault?: TreeswitchError): void;
}

/** `encodeLater` may take over the encoding of a snapshot. Later events then wait for it. */
export function serveAttach(
  call: ServerDuplexStream<AttachRequest__Output, WireEvent | Buffer>,
  handler: AttachHandler,
  encodeLater?: (event: Event) => Promise<Buffer> | undefined,
): void {
  let stage: 'new' | 'attached' | 'closed' = 'new';
  let holding: NodeJS.Timeout | undefined;
  const release = (): void => {
    clearTimeout(holding);
    holding = undefined;
    call.uncork();
  };
  let waiting: Event[] | undefined;
  const sendFirst = (bytes: Buffer): void => {
    const events = waiting!;
    waiting = undefined;
    if (stage === 'closed') return;
    call.write(bytes);
    for (const event of events) link.send(event);
  };
  const link: ControllerLink = {
    send(event) {
      if (waiting) return void waiting.push(event);
      const encoded = event.body.type === 'snapshot' ? encodeLater?.(event) : undefined;
      if (encoded) {
        waiting = [];
        return void encoded.then(sendFirst, (error: unknown) => call.emit('error', toGrpcStatus(error)));
      }
      if (event.reflex && !holding) {
        call.cork();
        holding = setTimeout(release, HOLD_MS);
      }
      call.write(encodeEvent(event));
      if (holding && !event.reflex && !event.repeat && event.body.type !== 'ack') release();
    },
    backlog: () => call.writableLength + (waiting?.length ?? 0),
    close(reason) {
      stage = 'closed';
      if (reason.code === 'invalid-argument') handler.detach(link, reason);
      call.emit('error', toGrpcStatus(reason));
    },
  };

  call.on('data', ({ hello, batch }: AttachRequest__Output) => {
    try {
      if (stage === 'new' && hello) {
        stage = 'attached';
        handler.attach(link, hello);
      } else if (stage === 'attached' && batch) {
        handler.apply(link, decodeBatch(batch));
      } else if (stage !== 'closed') {
        throw new TreeswitchError('an attachment is one Hello, and then only batches');
      }
    } catch (error) {
      if (!(error instanceof TreeswitchError)) throw error;
      link.close(error);
    }
  });

  const leave = (): void => {
    if (stage === 'closed') return;
    stage = 'closed';
    handler.detach(link);
    call.end();
  };
  call.on('end', leave).on('cancelled', leave);
}

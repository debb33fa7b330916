// Reading and configuring a running dataplane. Attaching to one is controller/runtime/run-controller.ts's job.
import { accessSync, constants } from 'node:fs';
import { type ChannelCredentials, credentials, makeGenericClientConstructor } from '@grpc/grpc-js';
import type { CallOptions, requestCallback } from '@grpc/grpc-js';
import { socketPath } from './endpoint.js';
import { messageOf, systemCode, TreeswitchError } from '../base/error.js';
import type { DataplaneClient } from '../proto/generated/treeswitch/v1/Dataplane.js';
import type { Status__Output } from '../proto/generated/treeswitch/v1/Status.js';
import type { TraceResult__Output } from '../proto/generated/treeswitch/v1/TraceResult.js';
import type { Change, Status, TraceResult } from '../proto/model.js';
import { DATAPLANE_SERVICE, fromGrpcStatus, type GrpcStatus } from './service.js';
import { decodeStatus, encodeChange, UNKNOWN_CHANGE } from './status-messages.js';

const CALL_TIMEOUT_MS = 10_000;
const RETRY_MS = 100;
/** A reader can be patient: it only has to notice, in the end, that its switch has gone. */
const READER_KEEPALIVE = { everyMs: 1000, answerMs: 5000 };
const Stub = makeGenericClientConstructor(DATAPLANE_SERVICE, 'Dataplane');

/** A dataplane to connect to. */
export interface Target {
  readonly name: string;
  /** A gRPC address. */
  readonly address: string;
  readonly credentials: ChannelCredentials;
  /** Absent for a Unix socket. */
  readonly tcp?: TcpPeer;
}

export interface TcpPeer {
  readonly host: string;
  readonly port: number;
  /** What the TLS handshake asks for. */
  readonly serverName: string;
}

/** The dataplane of this name on this machine. */
export function localTarget(name: string, runDir?: string): Target {
  const path = socketPath(name, runDir);
  try {
    accessSync(path, constants.W_OK);
  } catch (error) {
    if (systemCode(error) === 'EACCES') {
      throw new TreeswitchError(
        `${path} belongs to another user. Run this as that user`,
        'permission-denied',
      );
    }
  }
  return { name, address: `unix:${path}`, credentials: credentials.createInsecure() };
}

export function connect(
  { address, credentials, tcp }: Target,
  keepalive = READER_KEEPALIVE,
): DataplaneClient {
  return new Stub(address, credentials, {
    ...(tcp && {
      'grpc.keepalive_time_ms': keepalive.everyMs,
      'grpc.keepalive_timeout_ms': keepalive.answerMs,
      'grpc.ssl_target_name_override': tcp.serverName,
    }),
    'grpc.initial_reconnect_backoff_ms': RETRY_MS,
    'grpc.max_reconnect_backoff_ms': RETRY_MS,
    'grpc.max_receive_message_length': -1,
    'grpc.use_local_subchannel_pool': 1,
    'grpc.enable_http_proxy': 0,
    'grpc.enable_channelz': 0,
    'grpc.enable_retries': 0,
  }) as unknown as DataplaneClient;
}

/** The part of a failed call's message that says what happened, without gRPC's wrapping. */
export function causeOf({ message }: TreeswitchError): string {
  if (/ENOENT|ECONNREFUSED/.test(message)) return 'it is not running';
  return message.replace(/^.*Last error: (Error: )?|\.? *Resolution note:.*$/gs, '').trim();
}

export class SwitchClient {
  private readonly target: Target;
  private readonly stub: DataplaneClient;

  /** `target` may be just the name of a switch in the usual run dir. */
  constructor(target: Target | string) {
    this.target = typeof target === 'string' ? localTarget(target) : target;
    this.stub = connect(this.target);
  }

  async status({ macTable = true, maxRules = 0 } = {}): Promise<Status> {
    return decodeStatus(
      await this.call<Status__Output>((...rest) => this.stub.getStatus({ macTable, maxRules }, ...rest)),
    );
  }

  async configure(change: Change): Promise<Status> {
    const request = encodeChange(change);
    try {
      return decodeStatus(
        await this.call<Status__Output>((...rest) => this.stub.configure(request, ...rest)),
      );
    } catch (error) {
      if (messageOf(error) !== UNKNOWN_CHANGE) throw error;
      const message = `the dataplane of ${this.target.name} does not know ${change.type}. Restart it with a newer treeswitch`;
      throw new TreeswitchError(message, 'failed-precondition');
    }
  }

  async trace(port: string, frame: Uint8Array): Promise<TraceResult> {
    const result = await this.call<TraceResult__Output>((...rest) =>
      this.stub.trace({ port, frame }, ...rest),
    );
    return result as TraceResult;
  }

  /**
   * Calls `listener` with the status now and after every change, and with undefined when the dataplane
   * goes away. It keeps reconnecting until the returned function is called.
   */
  watch(listener: (status: Status | undefined) => void): () => void {
    let stopped = false;
    let cancel: () => void;
    const open = (): void => {
      const stream = this.stub.watchStatus({ macTable: false });
      let heard = false;
      cancel = () => stream.cancel();
      stream.on('data', (status: Status__Output) => {
        heard = true;
        if (!stopped) listener(decodeStatus(status));
      });
      // The stream has no orderly end, so every end is an error.
      stream.on('error', () => {
        if (stopped) return;
        const timer = setTimeout(open, RETRY_MS);
        cancel = () => clearTimeout(timer);
        if (heard) listener(undefined);
      });
    };
    open();
    return () => {
      stopped = true;
      cancel();
    };
  }

  close(): void {
    this.stub.close();
  }

  private call<Reply>(start: (options: CallOptions, done: requestCallback<Reply>) => void): Promise<Reply> {
    return new Promise((resolve, reject) => {
      start({ deadline: Date.now() + CALL_TIMEOUT_MS }, (error, reply) => {
        if (error) reject(this.explain(error));
        else resolve(reply!);
      });
    });
  }

  private explain(status: GrpcStatus): TreeswitchError {
    const error = fromGrpcStatus(status);
    if (error.code !== 'unavailable' && error.code !== 'deadline-exceeded') return error;
    const { name, address } = this.target;
    const cause = error.code === 'unavailable' ? causeOf(error) : 'it is stopped or hung';
    const message = `${name} does not answer at ${address}: ${cause}. Check the name, and its dataplane`;
    return new TreeswitchError(message, error.code);
  }
}

/** Runs `use` with a client that is closed afterwards. */
export async function withClient<T>(
  target: Target | string,
  use: (client: SwitchClient) => Promise<T>,
): Promise<T> {
  const client = new SwitchClient(target);
  try {
    return await use(client);
  } finally {
    client.close();
  }
}

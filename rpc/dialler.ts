// A controller's connection to its dataplane. TCP retries ever more slowly through an outage, and gRPC waits for
// it, so over TCP a connection that has failed is given up, and the next is made only once the way is clear.
import { connect as connectTcp, isIP } from 'node:net';
import { connectivityState } from '@grpc/grpc-js';
import { TreeswitchError } from '../base/error.js';
import type { DataplaneClient } from '../proto/generated/treeswitch/v1/Dataplane.js';
import { connect, type Target, type TcpPeer } from './client.js';

const PING_MS = 250;
/** How long a ping or a SYN may go unanswered. */
const ANSWER_MS = 1000;
/** For TCP, TLS and HTTP/2, a round trip each. */
const HANDSHAKE_MS = 2000;

export class Dialler {
  private stub: DataplaneClient | undefined;
  private handshake: NodeJS.Timeout | undefined;

  constructor(private readonly target: Target) {}

  /** A client to attach with, or why the dataplane cannot be reached now. */
  async dial(): Promise<DataplaneClient | TreeswitchError> {
    const { target } = this;
    if (!target.tcp) return (this.stub ??= connect(target));
    if (this.isConnected()) return this.stub!;
    this.close();
    const fault = await probe(target.tcp);
    if (fault !== undefined) return new TreeswitchError(fault, 'unavailable');
    this.handshake = setTimeout(() => this.isConnected() || this.close(), HANDSHAKE_MS);
    return (this.stub = connect(target, { everyMs: PING_MS, answerMs: ANSWER_MS }));
  }

  close(): void {
    clearTimeout(this.handshake);
    this.stub?.close();
    this.stub = undefined;
  }

  private isConnected(): boolean {
    return this.stub?.getChannel().getConnectivityState(false) === connectivityState.READY;
  }
}

/** Resolves to what keeps a connection from being made, if anything. gRPC cannot call off an attempt of its own. */
function probe({ host, port }: TcpPeer): Promise<string | undefined> {
  return new Promise((resolve) => {
    const end = (fault?: string): void => {
      socket.destroy();
      resolve(fault);
    };
    const socket = connectTcp({ host, port }, end);
    // A slow name server is no outage, so the wait starts with the address.
    const wait = (): void => void socket.setTimeout(ANSWER_MS);
    if (isIP(host)) wait();
    socket.once('lookup', wait).on('timeout', () => end('no answer'));
    socket.on('error', (error: NodeJS.ErrnoException) => end(error.message || error.code));
  });
}

// A running program, asked one line at a time.
import { delimiter } from 'node:path';
import { MessageChannel, receiveMessageOnPort, Worker } from 'node:worker_threads';
import { packagePath } from '../../../base/package-root.js';
import type { RelayData, RelayMessage } from './relay.js';

/** The relay has a shorter limit of its own. This one is for a relay that never started. */
const RELAY_MS = 60_000;

export class Program {
  /** Why it has ended. */
  fault: string | undefined;
  /** Takes its standard error. */
  onLog: (line: string) => void = () => {};
  private readonly channel = new MessageChannel();
  private readonly posted = new Int32Array(new SharedArrayBuffer(4));

  constructor(path: string) {
    const { port1, port2 } = this.channel;
    const workerData: RelayData = { path, env: environment(), port: port2, posted: this.posted };
    const relay = packagePath('dist/controller/runtime/program/relay.js');
    new Worker(relay, { workerData, transferList: [port2], execArgv: [] }).unref();
    port1.on('message', (message: RelayMessage) => this.take(message)).unref();
  }

  /** Waits for the answer. Throws if the program has ended. */
  ask(line: string): string {
    if (!this.fault) this.channel.port1.postMessage(line);
    while (!this.fault) {
      const answer = this.take(this.next());
      if (answer !== undefined) return answer;
    }
    throw new Error(this.fault);
  }

  /** Returns once it is gone, and its own children with it. */
  stop(why: string): void {
    if (this.fault) return;
    this.channel.port1.postMessage(null);
    while (!this.fault) this.take(this.next());
    this.fault = why;
  }

  private take(message: RelayMessage): string | undefined {
    if (message.type === 'answer') return message.line;
    if (message.type === 'ended') {
      this.fault = `the program ${message.how}${lastWords(message.lastLines)}`;
      this.channel.port1.close();
    } else this.onLog(message.line);
    return undefined;
  }

  private next(): RelayMessage {
    for (;;) {
      const seen = Atomics.load(this.posted, 0);
      const received = receiveMessageOnPort(this.channel.port1);
      if (received) return received.message as RelayMessage;
      const slept = Atomics.wait(this.posted, 0, seen, RELAY_MS) === 'timed-out';
      // If this whole process was suspended, the relay has yet to run.
      if (slept && Atomics.wait(this.posted, 0, seen, RELAY_MS) === 'timed-out')
        return { type: 'ended', how: 'could not be started', lastLines: [] };
    }
  }
}

/** Python finds our module without an install, and leaves no cache beside it or the program. */
function environment(): NodeJS.ProcessEnv {
  const PYTHONPATH = [process.env.PYTHONPATH, packagePath('python')].filter(Boolean).join(delimiter);
  return { ...process.env, PYTHONPATH, PYTHONDONTWRITEBYTECODE: '1' };
}

/** The end of its standard error, with the place of an exception if Python has printed one. */
function lastWords(lines: readonly string[]): string {
  const last = lines.findLast((line) => line.trim())?.trim();
  if (!last) return '';
  const place = lines.map((line) => /^ +File "(.+)", line (\d+)/.exec(line)).findLast(Boolean);
  return `. Its last words: ${last}${place ? ` (at ${place[1]}:${place[2]})` : ''}`;
}

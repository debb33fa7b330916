// Standard output and error for a process that must never wait for them, nor die of them. Node's own streams
// wait for a terminal, keep without limit what a pipe does not take, and throw when its reader has gone.
import { constants, fstatSync, openSync, writeSync } from 'node:fs';
import { systemCode } from '../base/error.js';

const BACKLOG_BYTES = 256 * 1024;
const WRITES_PER_TURN = 100;
/** When to try again: with more to write, after a reader that is behind, and after any other failure. */
const RETRY_MS = { more: 1, behind: 20, failed: 1000 };
/** A reader that is behind gets this long to take the last words. */
const EXIT_WAIT_MS = 200;
const NEWLINE = 0x0a;

type Stream = NodeJS.WriteStream & { fd: number; _handle?: { setBlocking?(blocking: boolean): void } };

/**
 * From now on, what anything in this process prints to `stream` is written at once if it can be, kept in a
 * backlog if not, and dropped when that is full. `onDropped` gets the count once the stream has caught up.
 */
export function neverWaitFor(stream: Stream, onDropped: (lines: number) => void): void {
  const output = new Output(stream, onDropped);
  stream.write = (chunk: string | Uint8Array, ...rest: unknown[]): boolean => {
    const encoding = typeof rest[0] === 'string' ? (rest[0] as BufferEncoding) : undefined;
    output.write(typeof chunk === 'string' ? Buffer.from(chunk, encoding) : Buffer.from(chunk));
    const done = rest.at(-1);
    if (typeof done === 'function') process.nextTick(done, null);
    return true;
  };
  process.on('exit', () => output.finish());
}

class Output {
  /** A count is being written. It is never dropped, though it may go to a stream that is still behind. */
  private static reporting = false;

  private readonly backlog: Buffer[] = [];
  private backlogBytes = 0;
  private droppedLines = 0;
  private retry: NodeJS.Timeout | undefined;
  private readonly writeNow: (bytes: Buffer) => number;

  constructor(
    stream: Stream,
    private readonly onDropped: (lines: number) => void,
  ) {
    this.writeNow = nonBlockingWriter(stream);
  }

  write(bytes: Buffer): void {
    // Dropping goes on until the backlog is written, so that there is one gap, with its count in its place.
    if (!Output.reporting && (this.droppedLines > 0 || this.backlogBytes >= BACKLOG_BYTES)) {
      this.droppedLines += linesIn(bytes);
      return;
    }
    this.backlog.push(bytes);
    this.backlogBytes += bytes.length;
    if (!this.retry) this.flush();
  }

  finish(): void {
    const deadlineMs = performance.now() + EXIT_WAIT_MS;
    const nothing = new Int32Array(new SharedArrayBuffer(4));
    while (performance.now() < deadlineMs) {
      const outcome = this.flush();
      if (outcome === 'done' || outcome === 'failed') return;
      Atomics.wait(nothing, 0, 0, 1);
    }
  }

  private flush(): keyof typeof RETRY_MS | 'done' {
    clearTimeout(this.retry);
    this.retry = undefined;
    const outcome = this.writeBacklog();
    if (outcome !== 'done') this.retry = setTimeout(() => this.flush(), RETRY_MS[outcome]).unref();
    else if (this.droppedLines > 0) {
      const lines = this.droppedLines;
      this.droppedLines = 0;
      Output.reporting = true;
      this.onDropped(lines);
      Output.reporting = false;
    }
    return outcome;
  }

  // One write for each line keeps it whole in a pipe that other processes write to as well.
  private writeBacklog(): keyof typeof RETRY_MS | 'done' {
    try {
      for (let writes = 0; this.backlog[0]; writes++) {
        if (writes === WRITES_PER_TURN) return 'more';
        const written = this.writeNow(this.backlog[0]);
        this.backlogBytes -= written;
        if (written === this.backlog[0].length) this.backlog.shift();
        else this.backlog[0] = this.backlog[0].subarray(written);
      }
      return 'done';
    } catch (error) {
      return systemCode(error) === 'EAGAIN' ? 'behind' : 'failed';
    }
  }
}

// O_NONBLOCK belongs to the open file, which other processes share, and Node clears it whenever one of them
// starts a child or exits. So a pipe or terminal is opened anew. A socket cannot be: its flag is set each time.
function nonBlockingWriter(stream: Stream): (bytes: Buffer) => number {
  try {
    if (stream.isTTY || fstatSync(stream.fd).isFIFO()) {
      const { O_WRONLY, O_NONBLOCK, O_NOCTTY } = constants;
      const fd = openSync(`/proc/self/fd/${stream.fd}`, O_WRONLY | O_NONBLOCK | O_NOCTTY);
      return (bytes) => writeSync(fd, bytes);
    }
  } catch {
    // It is another user's, or has no reader.
  }
  return (bytes) => {
    stream._handle?.setBlocking?.(false);
    return writeSync(stream.fd, bytes);
  };
}

function linesIn(bytes: Buffer): number {
  let lines = 0;
  for (let at = bytes.indexOf(NEWLINE); at >= 0; at = bytes.indexOf(NEWLINE, at + 1)) lines++;
  return lines;
}

// Pushes the state to open pages, as server-sent events.
import type { Writable } from 'node:stream';
import { TreeswitchError } from '../../base/error.js';

export const MAX_READERS = 32;
/** Changes that come closer together than this are sent as one. */
const GATHER_MS = 25;

/** Every message is the whole state, so a slow reader needs no queue: it is owed only the latest. */
export class Feed {
  private readonly readers = new Map<Writable, { behind: boolean }>();
  private timer: NodeJS.Timeout | undefined;

  constructor(private readonly current: () => unknown) {}

  /** Throws, having written nothing, if there are too many readers. */
  add(stream: Writable): void {
    if (this.readers.size >= MAX_READERS) {
      throw new TreeswitchError(
        `${MAX_READERS} browsers are following already. Close one`,
        'resource-exhausted',
      );
    }
    const reader = { behind: false };
    this.readers.set(stream, reader);
    stream.on('close', () => this.readers.delete(stream));
    stream.on('drain', () => {
      if (!reader.behind || stream.writableEnded) return;
      reader.behind = false;
      stream.write(this.message());
    });
    stream.write(`retry: 1000\n${this.message()}`);
  }

  changed(): void {
    if (this.readers.size > 0) this.timer ??= setTimeout(() => this.publish(), GATHER_MS);
  }

  close(): void {
    clearTimeout(this.timer);
    for (const stream of this.readers.keys()) stream.end('event: end\ndata: {}\n\n');
    this.readers.clear();
  }

  private publish(): void {
    this.timer = undefined;
    const message = this.message();
    for (const [stream, reader] of this.readers) {
      if (stream.writableNeedDrain) reader.behind = true;
      else stream.write(message);
    }
  }

  private message(): string {
    return `event: state\ndata: ${JSON.stringify(this.current())}\n\n`;
  }
}

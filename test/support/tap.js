import { EventEmitter, once } from 'node:events';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { until } from './processes.js';
import { PYTHON } from './tools.js';

const SCRIPT = fileURLToPath(new URL('tap.py', import.meta.url));
export const BROADCAST = 'ff:ff:ff:ff:ff:ff';

/** Bytes from hex, which may hold spaces and colons. */
export const bytes = (hex) => Buffer.from(hex.replace(/[\s:]/g, ''), 'hex');

let marks = 0;
const newMark = () => Buffer.from(`mark ${++marks};`);

/** A frame of the experimental EtherType. `tag` is hex. */
export function frameOf({ to = BROADCAST, from, tag = '', payload = '', length = 60 }) {
  const frame = Buffer.concat([bytes(`${to}${from}${tag}88b5`), Buffer.from(payload)]);
  return Buffer.concat([frame], Math.max(frame.length, length));
}

export function pcapOf(frames, snapBytes) {
  const words = (...values) => Buffer.from(new Uint32Array(values).buffer);
  const records = frames.flatMap((frame) => {
    const kept = frame.subarray(0, snapBytes);
    return [words(0, 0, kept.length, frame.length), kept];
  });
  return Buffer.concat([words(0xa1b2c3d4, 0x00040002, 0, 0, 65535, 1), ...records]);
}

/** A raw socket on one interface. `frames` holds what has arrived, with tags as on the wire. */
export class Tap extends EventEmitter {
  frames = [];

  /** With `listen: false` it only sends, which suits the ends of a flood. With `outgoing` it hears what leaves. */
  static async open(net, namespace, port, { mac = '02:00:00:00:00:fe', listen = true, outgoing } = {}) {
    const child = net.spawn(
      namespace,
      [PYTHON, '-S', SCRIPT, port, outgoing ? 'outgoing' : listen ? 'listen' : 'send'],
      {
        quiet: true,
      },
    );
    const tap = Object.assign(new Tap(), { child, mac });
    createInterface(child.stdout).on('line', (line) => {
      const [word, count] = line.split(' ');
      if (word === 'ready' || word === 'done') tap.emit(word, Number(count));
      else tap.emit('frame', tap.frames[tap.frames.push(bytes(line)) - 1]);
    });
    await Promise.race([
      once(tap, 'ready'),
      child.exited.then(() => Promise.reject(new Error(child.output))),
    ]);
    return tap;
  }

  send(frame) {
    this.child.stdin.write(`${Buffer.from(frame).toString('hex')}\n`);
  }

  /** Sends one recognisable frame, and returns the mark to look for. */
  probe(options = {}) {
    const mark = newMark();
    this.send(frameOf({ from: this.mac, payload: mark, ...options }));
    return mark;
  }

  copies(mark) {
    return this.frames.filter((frame) => frame.includes(mark));
  }

  /** Resolves to the first frame with the mark, once it is here. */
  receives(mark) {
    return until(`a frame marked "${mark}"`, () => this.copies(mark)[0]);
  }

  /** Probes until one arrives. Frames keep their order, so all that were sent before have then had their chance. */
  async reaches(other, options = {}, timeoutMs = 30_000) {
    const mark = newMark();
    let round = 0;
    await until(
      'a probe to get through',
      () => {
        if (round++ % 4 === 0) this.probe({ ...options, payload: mark });
        return other.copies(mark).length > 0;
      },
      timeoutMs,
    );
  }

  /** Sends a frame `count` times, or until `stop`. `counterAt` is where to number them. Resolves to the count. */
  async flood(frame, count, counterAt = '') {
    this.child.stdin.write(`flood ${count} ${frame.toString('hex')} ${counterAt}\n`);
    return (await once(this, 'done'))[0];
  }

  stop() {
    this.child.stdin.write('stop\n');
  }

  /**
   * Sends numbered frames to `receiver`. `flows()` resolves once `count` more have arrived. `stop()` waits until the
   * way is open, and resolves to `{ sent, lost, duplicates }`.
   */
  stream(receiver, { to = BROADCAST, intervalMs = 2 } = {}) {
    const mark = newMark();
    const seen = new Set();
    let duplicates = 0;
    const note = (frame) => {
      if (!frame.includes(mark)) return;
      const number = frame.readUInt32BE(frame.length - 4);
      if (seen.has(number)) duplicates++;
      seen.add(number);
    };
    receiver.on('frame', note);
    this.child.stdin.write(
      `stream ${intervalMs} ${frameOf({ to, from: this.mac, payload: mark }).toString('hex')}\n`,
    );
    return {
      flows: (count = 1, timeoutMs = 30_000) => {
        const goal = seen.size + count;
        return until('the stream to flow', () => seen.size >= goal, timeoutMs);
      },
      stop: async () => {
        this.stop();
        const [sent] = await once(this, 'done');
        await this.reaches(receiver, { to });
        receiver.off('frame', note);
        return { sent, lost: sent - seen.size, duplicates };
      },
    };
  }
}

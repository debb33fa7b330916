import { Duplex } from 'node:stream';
import { mock } from 'node:test';
import test from 'ava';
import { serveAttach } from '../../dist/rpc/serve-attach.js';

const FRAME = { type: 'frame', port: 1, frame: new Uint8Array(14) };

/** The dataplane's end of an attachment, and the sequence numbers that have left it. */
function attachment(t) {
  mock.timers.enable({ apis: ['setTimeout'] });
  t.teardown(() => mock.timers.reset());
  const written = [];
  const write = ({ sequence }, _, done) => (written.push(sequence), done());
  const call = new Duplex({ objectMode: true, read() {}, write });
  let link;
  serveAttach(call, { attach: (attached) => (link = attached) });
  call.emit('data', { hello: {} });
  return { link, written };
}

test.serial('events that reflexes have answered wait 15 ms, with the acks and repeats behind them', (t) => {
  const { link, written } = attachment(t);
  link.send({ sequence: 1, body: FRAME });
  link.send({ sequence: 2, body: FRAME, reflex: 1 });
  link.send({ sequence: 3, body: FRAME, repeat: true });
  link.send({ sequence: 4, body: { type: 'ack', batch: 1 } });
  mock.timers.tick(14);
  t.deepEqual(written, [1]);
  mock.timers.tick(1);
  t.deepEqual(written, [1, 2, 3, 4]);
});

test.serial('news that no reflex has answered releases them at once', (t) => {
  const { link, written } = attachment(t);
  link.send({ sequence: 1, body: FRAME, reflex: 1 });
  link.send({ sequence: 2, body: FRAME });
  t.deepEqual(written, [1, 2]);
});

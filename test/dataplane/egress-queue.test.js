// A shaped port in virtual time, in front of a qdisc that gives no sign of its length, as netem does not.
import { constants } from 'node:os';
import test from 'ava';
import { EgressQueue } from '../../dist/dataplane/io/egress-queue.js';
import { message, struct } from '../../dist/dataplane/io/netlink.js';
import { ROOT } from '../../dist/dataplane/io/qdiscs.js';
import { shapingOf, UNSHAPED } from '../../dist/dataplane/io/shaping.js';
import { Rig } from './rig.js';

const MBIT = 125_000;

/** A link of 1 Mbit/s behind a queue of `limitFrames`. `sent` has each frame with the time that it left. */
function shapedPort({ limitFrames = 1000, refuses = () => false } = {}) {
  const { core, controller } = Rig.forwarding('1 msti1=10\na T\nb T');
  const [ingress, port] = core.ports;
  const link = { controller, ingress, port, nowMs: 0, sent: [] };
  let wakeMs = Infinity;
  const send = (control, length) => {
    const { nowMs, sent } = link;
    if (refuses(control) || sent.at(-limitFrames)?.leftMs > nowMs) return constants.errno.ENOBUFS;
    sent.push({ control, leftMs: Math.max(nowMs, sent.at(-1)?.leftMs ?? 0) + (length * 1000) / MBIT });
    return 0;
  };
  const queue = new EgressQueue(port, {
    sendData: (frame) => send(false, frame.length - 10),
    sendControl: (frame) => send(true, frame.length),
    wakeAfter: (delayMs) => (wakeMs = link.nowMs + delayMs),
  });
  queue.reshape({ ...UNSHAPED, bytesPerS: MBIT, limitFrames }, 0);
  return Object.assign(link, {
    queue,
    offer(length, vlan = 1) {
      if (queue.hasRoom(length, link.nowMs))
        queue.addData(
          { bytes: new Uint8Array(10 + length), segments: 1, headerBytes: 0, ingress, vlan },
          link.nowMs,
        );
    },
    run(durationMs, eachMs = () => {}) {
      for (const endMs = link.nowMs + durationMs; link.nowMs < endMs; link.nowMs++) {
        eachMs(link.nowMs);
        if (link.nowMs < wakeMs) continue;
        wakeMs = Infinity;
        queue.drain(link.nowMs);
      }
    },
  });
}

for (const limitFrames of [2, 5, 100, 1000]) {
  for (const length of [60, 1500]) {
    test(`behind ${length}-byte frames in a queue of ${limitFrames}, BPDUs are prompt and the link is full`, (t) => {
      const link = shapedPort({ limitFrames });
      link.run(5000, (nowMs) => {
        for (let count = 0; count < 5; count++) link.offer(length);
        if (nowMs % 500 === 250) link.queue.addControl(new Uint8Array(60), nowMs);
      });
      const waits = link.sent.filter(({ control }) => control).map(({ leftMs }, n) => leftMs - 250 - 500 * n);
      t.is(waits.length, 10);
      t.true(Math.max(...waits) < 80, `${waits}`);
      t.true(
        link.sent.filter(({ leftMs }) => leftMs <= 5000).length * length >
          (limitFrames > 2 ? 0.98 : 0.9) * 5 * MBIT,
      );
    });
  }
}

test("the queue is as long as the qdisc's limit, but no frame waits much over a second", (t) => {
  const [short, long] = [30, 1000].map((limitFrames) => {
    const link = shapedPort({ limitFrames });
    for (let count = 0; count < 500; count++) link.offer(1500);
    link.run(3000);
    t.true(link.queue.empty);
    return link.sent;
  });
  t.is(short.length, 30);
  t.true(long.at(-1).leftMs > 1000 && long.at(-1).leftMs < 1100);
});

for (const [side, reason] of [
  ['ingress', 'ingress-blocked'],
  ['port', 'egress-blocked'],
]) {
  test(`frames that wait when a port blocks are dropped as ${reason}`, (t) => {
    const link = shapedPort();
    for (let count = 0; count < 20; count++) link.offer(1500);
    const passed = link.sent.length;
    link[side].state = 'blocking';
    link.run(1000);
    t.is(link.sent.length, passed);
    t.deepEqual(link.port.drops, { [reason]: 20 - passed });
    t.is(link.port.counters.txFrames, passed);
  });

  test(`when it blocks in one instance, only that one's frames are dropped as ${reason}`, (t) => {
    const link = shapedPort();
    for (let count = 0; count < 20; count++) link.offer(1500, count < 17 ? 1 : 10);
    link.controller.send({ type: 'instance-state', instance: 1, port: link[side].number, state: 'blocking' });
    link.run(1000);
    t.is(link.sent.length, 17);
    t.deepEqual(link.port.drops, { [reason]: 3 });
  });
}

test('a BPDU that is never let in is counted, and data goes on', (t) => {
  const link = shapedPort({ refuses: (control) => control });
  link.queue.addControl(new Uint8Array(60), 0);
  link.offer(1500);
  link.run(200);
  t.is(link.sent.length, 1);
  t.deepEqual(link.port.drops, { 'tx-busy': 1 });
});

const words = (...values) => struct(...values.map((value) => [4, value]));
const options = (header, ...attributes) => message(0, 0, header, attributes).body;
const TICKS_PER_MS = 15_625;

test("netem's delay, limit and rate are read, alone or below Mininet's hfsc", (t) => {
  const netem = (parent, ...attributes) => ({
    kind: 'netem',
    handle: 0x100000,
    parent,
    options: options(words(20 * TICKS_PER_MS, 40, 0, 0, 0, 5 * TICKS_PER_MS), ...attributes),
  });
  const expected = { ...UNSHAPED, delayMs: 25, limitFrames: 40 };
  t.deepEqual(shapingOf([netem(ROOT)]), expected);
  t.deepEqual(shapingOf([netem(ROOT, [6, words(MBIT, 4, 0, 0)])]), {
    ...expected,
    bytesPerS: MBIT,
    overheadBytes: 4,
  });

  const hfsc = { kind: 'hfsc', handle: 0x50000, parent: ROOT, options: struct([2, 1]) };
  const limited = (minor) => ({
    handle: 0x50000 + minor,
    parent: 0x50000,
    options: options(words(), [3, words(0, 0, MBIT)]),
  });
  const below = (classes, filtered) =>
    shapingOf([netem(0x50001), hfsc], { listClasses: () => [hfsc, ...classes], hasFilters: () => filtered });
  t.deepEqual(below([limited(1)], false), { ...expected, bytesPerS: MBIT });
  t.deepEqual(
    below([limited(1), limited(2)], true),
    UNSHAPED,
    'classes that filters choose among are left alone',
  );
});

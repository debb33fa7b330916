// What is handed to the kernel: tags, offload headers, checksums and segments.
import { constants } from 'node:os';
import test from 'ava';
import fc from 'fast-check';
import { loadAddon } from '../../dist/dataplane/io/addon.js';
import { sumBytes } from '../../dist/dataplane/io/offload/checksum.js';
import { offload, plainSum } from '../support/packets.js';
import { bytes } from '../support/tap.js';
import { ADDON, needing } from '../support/tools.js';
import { switchOf } from './egress-rig.js';

const ADDRESSES = 'ffffffffffff 020000000001';
const IP = {
  4: (protocol) => bytes(`0800 4500 0000 fffe 4000 40${protocol} 0000 0a000001 0a000002`),
  6: (protocol) => bytes(`86dd 60000000 0000 ${protocol}40 fd${'00'.repeat(14)}01 fd${'00'.repeat(14)}02`),
};
const TCP = bytes('1389 138a fffffc00 00000001 8099 1000 0000 0000 0101080a 00000001 00000002'); // CWR, ACK, PSH, FIN
const UDP = bytes('1389 138a 0000 0000');

function sumsAsPlain(t, sum) {
  const data = fc.oneof(
    fc.uint8Array({ maxLength: 200, size: 'max' }),
    fc.constant(new Uint8Array(65557).fill(255)),
  );
  const property = fc.property(data, fc.nat(3), (data, at) => {
    const memory = new Uint8Array(at + data.length + 3).fill(0xaa);
    memory.set(data, at);
    t.is(sum(memory, at, data.length), plainSum(data));
  });
  fc.assert(property, { seed: 5, numRuns: 200 });
}

test("a header's checksum equals the plain one", (t) => {
  sumsAsPlain(t, (memory, at, length) => sumBytes(new DataView(memory.buffer), at, length));
});

needing(test, ADDON)(
  "a payload's checksum equals the plain one, and reads nothing outside its buffer",
  (t) => {
    const addon = loadAddon();
    sumsAsPlain(t, addon.sumBytes);
    for (const [at, length] of [
      [0, 9],
      [9, 0],
      [-1, 2],
      [2, -1],
    ]) {
      t.throws(() => addon.sumBytes(new Uint8Array(8), at, length), { instanceOf: RangeError });
    }
  },
);

test('offload offsets move with an 802.1Q tag, and the super-frame stays whole', (t) => {
  const rest = Buffer.concat([IP[4]('06'), TCP, Buffer.alloc(5000, 7)]);
  const header = { flags: 1, kind: 1, segment: 1448, offset: 16 };
  const plain = {
    header: offload({ ...header, headerLength: 66, start: 34 }),
    frame: Buffer.concat([bytes(ADDRESSES), rest]),
  };
  const tagged = {
    header: offload({ ...header, headerLength: 70, start: 38 }),
    frame: Buffer.concat([bytes(`${ADDRESSES} 81000001`), rest]),
  };
  const rig = switchOf('dot1q');
  t.deepEqual(rig.pass('a', plain.header, plain.frame), { a: [], b: [plain], t: [tagged] });
  t.deepEqual(rig.pass('t', tagged.header, tagged.frame), { a: [plain], b: [plain], t: [] });
});

for (const [version, name, kind] of [
  [4, 'TCP', 0x81],
  [6, 'TCP', 0x84],
  [4, 'UDP', 5],
  [6, 'UDP', 5],
]) {
  test(`an IPv${version} ${name} super-frame is cut into correct frames before a Poli trunk`, (t) => {
    const [transport, protocol] = name === 'TCP' ? [TCP, '06'] : [UDP, '11'];
    const payload = Buffer.from(Array.from({ length: 60_001 }, (_, index) => index * 7));
    const start = 12 + IP[version](protocol).length;
    const frame = Buffer.concat([bytes(ADDRESSES), IP[version](protocol), transport, payload]);
    const header = offload({ flags: 1, kind, segment: 200, start, offset: name === 'TCP' ? 16 : 6 });
    const sent = switchOf('poli').pass('a', header, frame);

    t.deepEqual(sent.b, [{ header, frame }], 'the access port still gets it whole');
    t.is(sent.t.length, 301);
    t.deepEqual(
      Buffer.concat(sent.t.map(({ frame }) => frame.subarray(start + 4 + transport.length))),
      payload,
    );
    sent.t.forEach(({ header, frame }, index) => {
      const [ip, segment] = [frame.subarray(18, start + 4), frame.subarray(start + 4)];
      const pseudo = [
        ip.subarray(version === 4 ? 12 : 8),
        bytes(`00${protocol}`),
        Buffer.of(segment.length >> 8, segment.length),
      ];
      t.is(Buffer.concat([header, frame.subarray(12, 16)]).toString('hex'), `${'00'.repeat(10)}82003001`);
      t.is(plainSum(...pseudo, segment), 0xffff);
      if (version === 6) t.is(ip.readUInt16BE(4), segment.length);
      else
        t.deepEqual(
          [plainSum(ip), ip.readUInt16BE(2), ip.readUInt16BE(4)],
          [0xffff, 20 + segment.length, (0xfffe + index) & 0xffff],
        );
      if (name === 'UDP') t.is(segment.readUInt16BE(4), segment.length);
      else
        t.deepEqual(
          [segment.readUInt32BE(4), segment[13]],
          [(0xfffffc00 + index * 200) >>> 0, { 0: 0x90, 300: 0x19 }[index] ?? 0x10],
        );
    });
  });
}

/** Five tagged segments of one super-frame, and a switch that knows their destination on port a. */
function segmentsOf(version) {
  const addresses = bytes('020000000010 020000000001');
  const [ip, tcp] = [IP[version]('06'), Buffer.from(TCP).fill(0x18, 13, 14)];
  const payload = Buffer.from(Array.from({ length: 901 }, (_, index) => index * 7));
  const start = 12 + ip.length;
  const header = offload({
    flags: 1,
    kind: version === 4 ? 1 : 4,
    headerLength: start + 32,
    segment: 200,
    start,
    offset: 16,
  });
  const cut = (header, frame) =>
    switchOf('poli')
      .pass('a', header, frame)
      .t.map((copy) => copy.frame);
  const rig = switchOf('poli');
  rig.pass('a', offload({}), bytes('ffffffffffff 020000000010 88b5'));
  return { rig, header, cut, segments: cut(header, Buffer.concat([addresses, ip, tcp, payload])) };
}

for (const version of [4, 6]) {
  test(`IPv${version} TCP segments are joined after a Poli trunk, into a frame that cuts back the same`, (t) => {
    const { rig, header, cut, segments } = segmentsOf(version);
    const {
      a: [joined, ...others],
    } = rig.pass('t', offload({}), ...segments);
    t.deepEqual([joined.header, others, segments.length], [header, [], 5]);
    t.deepEqual(cut(joined.header, joined.frame), segments);
    const finished = switchOf('poli')
      .pass('a', Buffer.from(header).fill(0, 1, 2), joined.frame)
      .t[0].frame.subarray(4);
    const start = header.readUInt16LE(6);
    const pseudo = [finished.subarray(version === 4 ? 26 : 22, start), bytes('0006'), bytes('03a5')];
    t.is(plainSum(...pseudo, finished.subarray(start)), 0xffff, 'its unfinished checksum can be finished');
  });

  test(`however IPv${version} segments are damaged, lost or mixed up, the host gets the same ones`, (t) => {
    const { rig, cut, segments } = segmentsOf(version);
    // Two changes that cancel out leave the checksums right, so that only the field itself can tell.
    const damage = fc.tuple(
      fc.nat(4),
      fc.integer({ min: 18, max: 92 }),
      fc.option(fc.integer({ min: 1, max: 60 })),
    );
    const order = fc.oneof(fc.constant([0, 1, 2, 3, 4]), fc.array(fc.nat(4), { maxLength: 7 }));
    const property = fc.property(damage, order, ([victim, at, distance], order) => {
      const frames = segments.map((frame) => Buffer.from(frame));
      frames[victim][at]++;
      if (distance && at + 2 * distance < frames[victim].length) frames[victim][at + 2 * distance]--;
      const arrivals = order.map((index) => frames[index]);
      const delivered = rig.pass('t', offload({}), ...arrivals).a;
      t.deepEqual(
        delivered.flatMap(({ header, frame }) => cut(header, frame)),
        arrivals,
      );
    });
    fc.assert(property, { seed: 8, numRuns: 400 });
  });
}

test('a checksum is finished before a Poli trunk, and no other copy is told to finish it again', (t) => {
  const frame = Buffer.concat([
    bytes(ADDRESSES),
    IP[4]('11'),
    bytes('1389 138a 000b 141f'),
    Buffer.from('abc'),
  ]);
  const sent = switchOf('poli').pass('a', offload({ flags: 1, start: 34, offset: 6 }), frame);
  for (const copy of [...sent.b, ...sent.t]) {
    t.is(copy.header[0], 0);
    t.is(plainSum(bytes('0a000001 0a000002 0011 000b'), copy.frame.subarray(-11)), 0xffff);
  }
  t.deepEqual([sent.b.length, sent.t.length], [1, 1]);
});

test('a super-frame whose checksum follows no IP header is dropped by name, not cut wrongly', (t) => {
  const rig = switchOf('poli');
  const frame = Buffer.concat([bytes(ADDRESSES), IP[4]('11'), UDP, Buffer.alloc(3000)]);
  t.deepEqual(
    rig.pass('a', offload({ flags: 1, kind: 5, segment: 1000, start: 84, offset: 6 }), frame).t,
    [],
  );
  t.deepEqual(rig.status.ports[2].drops, { 'bad-offload': 1 });
});

test('a refused copy is counted by its cause, and not as sent', (t) => {
  const rig = switchOf('dot1q', (port) => (port === 2 ? constants.errno.EMSGSIZE : 0));
  rig.pass('a', offload({}), bytes(`${ADDRESSES} 88b5 00`));
  t.like(rig.status.ports.slice(1), [
    { drops: { 'over-mtu': 1 }, counters: { txFrames: 0, txBytes: 0 } },
    { counters: { txFrames: 1, txBytes: 19 } },
  ]);
});

test("any offload header on any frame is sent or counted, and never shows an earlier frame's bytes", (t) => {
  const small = fc.oneof(fc.nat(90), fc.constantFrom(6, 16, 34, 54, 65535));
  const headers = fc.record({
    flags: fc.nat(3),
    kind: fc.constantFrom(0, 1, 3, 4, 5, 0x7f, 0x81),
    segment: small,
    start: fc.oneof(fc.constantFrom(34, 54), small),
    offset: small,
  });
  const starts = fc.constantFrom(
    IP[4]('06'),
    IP[4]('11'),
    IP[6]('06'),
    IP[6]('11'),
    IP[6]('00'),
    IP[4]('84'),
    bytes('0800'),
    bytes('86dd'),
  );
  const marker = Buffer.alloc(8, 0xa5);
  const rig = switchOf('poli');
  const dropped = () => rig.core.portNamed('t').drops['bad-offload'] ?? 0;
  let segmented = 0;
  const property = fc.property(
    headers,
    starts,
    fc.uint8Array({ maxLength: 150, size: 'max' }),
    (header, start, rest) => {
      rig.pass('a', offload({}), Buffer.concat([bytes(`${ADDRESSES} 88b5`), Buffer.alloc(1000, 0xa5)]));
      const before = dropped();
      const sent = rig.pass(
        'a',
        offload(header),
        Buffer.concat([bytes(ADDRESSES), start, rest.map((byte) => (byte === 255 ? 0 : byte))]),
      );
      t.is(Math.sign(sent.t.length) + dropped() - before, 1);
      t.false(sent.t.some(({ frame }) => frame.includes(marker)));
      if (sent.t.length > 1) segmented++;
    },
  );
  fc.assert(property, { seed: 6, numRuns: 4000 });
  t.true(segmented > 20);
});

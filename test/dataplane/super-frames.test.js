// Every kind of super-frame and checksum that Linux hands over, against what it would have sent with offloads off.
import test from 'ava';
import fc from 'fast-check';
import { buildFrame, buildOffloaded, IP_OPTIONS, offload, patterned } from '../support/packets.js';
import { plainCrc, plainSum, TUNNELS } from '../support/packets.js';
import { bytes } from '../support/tap.js';
import { switchOf } from './egress-rig.js';

const [TCP4, UFO, TCP6, UDP, UNDESCRIBED, ECN] = [1, 3, 4, 5, 0x7f, 0x80];
const [FIN_PSH, ACK, CWR] = [0x09, 0x10, 0x80];
const NO_OFFLOAD = offload({});
const TAGS = { poli: '82003001', dot1q: '81000001' };
const RIGS = { poli: switchOf('poli'), dot1q: switchOf('dot1q') };

const ip = { version: fc.constantFrom(4, 6), options: fc.constantFrom(...IP_OPTIONS) };
const tunnel = fc.record({ ...ip, name: fc.constantFrom(...Object.keys(TUNNELS)), checksum: fc.boolean() });
const stacks = (transports, minLength) =>
  fc.record({
    ...ip,
    transport: fc.constantFrom(...transports),
    tunnels: fc.array(tunnel, { minLength, maxLength: 3 }),
    labelled: fc.boolean(),
  });
const style = fc.constantFrom('poli', 'dot1q');

const kindOf = ({ transport, version }) => (transport === 'udp' ? UDP : version === 4 ? TCP4 : TCP6);
const tagged = (frame, style) =>
  Buffer.concat([frame.subarray(0, 12), bytes(TAGS[style]), frame.subarray(12)]);
const asHex = (copies) => copies.map(({ header, frame }) => header.toString('hex') + frame.toString('hex'));
const finished = (frames) => asHex(frames.map((frame) => ({ header: NO_OFFLOAD, frame })));

/** The frames of a sender that cuts `payload` itself. */
function segmentsOf(stack, payload, segment, flagsOf = () => ACK) {
  return Array.from({ length: Math.ceil(payload.length / segment) }, (_, index) => {
    const [offset, isLast] = [index * segment, (index + 1) * segment >= payload.length];
    const state = { index, offset, flags: flagsOf(index, isLast) };
    return buildFrame(stack, payload.subarray(offset, offset + segment), state);
  });
}

/** Floods a frame from an access port, and holds an access port and a trunk to `frames`. */
function floods(t, style, input, frames) {
  const sent = RIGS[style].pass('a', ...input);
  t.deepEqual(asHex(sent.b), finished(frames));
  t.deepEqual(asHex(sent.t), finished(frames.map((frame) => tagged(frame, style))));
}

test('TCP and UDP in any tunnels leave every port as the segments that their sender meant', (t) => {
  const wrapped = stacks(['tcp', 'udp'], 0).filter(({ tunnels, labelled }) => tunnels.length > 0 || labelled);
  const sizes = fc.tuple(fc.integer({ min: 300, max: 1400 }), fc.integer({ min: 1, max: 3000 }));
  const property = fc.property(
    wrapped,
    sizes,
    style,
    fc.boolean(),
    (stack, [segment, size], style, classic) => {
      const payload = patterned(size);
      const kind = kindOf(stack) | (classic && stack.transport === 'tcp' ? ECN : 0);
      const input = buildOffloaded(stack, payload, { kind, segment, flags: CWR | ACK | FIN_PSH });
      const flagsOf = (index, isLast) => ACK | (index === 0 || !classic ? CWR : 0) | (isLast ? FIN_PSH : 0);
      floods(t, style, input, segmentsOf(stack, payload, segment, flagsOf));
    },
  );
  fc.assert(property, { seed: 13, numRuns: 300 });
});

test("a tunnel's super-frame from a trunk is cut without its tag", (t) => {
  const stack = { transport: 'tcp', version: 4, tunnels: [{ name: 'vxlan', version: 6, checksum: true }] };
  const [header, frame] = buildOffloaded(stack, patterned(3000), { kind: TCP4, segment: 1400 });
  header.writeUInt16LE(header.readUInt16LE(6) + 4, 6);
  const sent = RIGS.dot1q.pass('t', header, tagged(frame, 'dot1q'));
  t.deepEqual(asHex(sent.a), finished(segmentsOf(stack, patterned(3000), 1400)));
});

test('a super-frame with IP options or a source route stays whole, and is cut right before a Poli trunk', (t) => {
  const property = fc.property(fc.record({ ...ip, transport: fc.constantFrom('tcp', 'udp') }), (stack) => {
    const [header, frame] = buildOffloaded(stack, patterned(2001), { kind: kindOf(stack), segment: 1000 });
    const sent = RIGS.poli.pass('a', header, frame);
    t.deepEqual(sent.b, [{ header, frame }]);
    t.deepEqual(
      asHex(sent.t),
      finished(segmentsOf(stack, patterned(2001), 1000).map((one) => tagged(one, 'poli'))),
    );
  });
  fc.assert(property, { seed: 14, numRuns: 60 });
});

for (const version of [4, 6]) {
  test(`IPv${version} BIG TCP becomes super-frames of 64 KB, or segments before a Poli trunk`, (t) => {
    const [stack, payload, segment] = [{ transport: 'tcp', version }, patterned(180_000), 9000];
    const sent = RIGS.poli.pass('a', ...buildOffloaded(stack, payload, { kind: kindOf(stack), segment }));
    const expected = finished(segmentsOf(stack, payload, segment).map((frame) => tagged(frame, 'poli')));
    t.deepEqual(asHex(sent.t), expected);
    t.deepEqual(
      sent.b.map(({ frame }) => frame.length - (version === 4 ? 66 : 86)),
      [63_000, 63_000, 54_000],
    );
    t.deepEqual(asHex(sent.b.flatMap(({ header, frame }) => RIGS.poli.pass('a', header, frame).t)), expected);
  });

  test(`what IPv${version} fraglist GRO has joined gets the unfinished checksum that a packet socket needs`, (t) => {
    for (const transport of ['tcp', 'udp']) {
      const stack = { transport, version };
      const cut = { kind: kindOf(stack), segment: 1000 };
      const [header, frame] = buildOffloaded(stack, patterned(2500), cut);
      header.writeUInt16LE(frame.length - 2500, 2);
      const sent = RIGS.dot1q.pass('a', offload({ flags: 2, ...cut }), buildFrame(stack, patterned(2500)));
      t.deepEqual(sent.b, [{ header, frame }]);
    }
  });

  test(`an IPv${version} datagram from a virtual machine becomes fragments that add up to it`, (t) => {
    const property = fc.property(fc.integer({ min: 1, max: 5000 }), style, (size, style) => {
      const stack = { transport: 'udp', version };
      const sent = RIGS[style].pass(
        'a',
        offload({ kind: UFO }),
        buildFrame(stack, patterned(size), { unfinished: true }),
      );
      t.deepEqual(asHex(sent.t), finished(sent.b.map(({ frame }) => tagged(frame, style))));
      let datagram = Buffer.alloc(0);
      const ids = new Set();
      for (const [index, { frame }] of sent.b.entries()) {
        const [packet, more] = [frame.subarray(14), index < sent.b.length - 1];
        t.true(packet.length <= 1280);
        if (version === 4) {
          const fields = [plainSum(packet.subarray(0, 20)), packet.readUInt16BE(2), packet.readUInt16BE(6)];
          t.deepEqual(fields, [0xffff, packet.length, datagram.length / 8 + (more ? 0x2000 : 0)]);
        } else {
          const fields = [packet[6], packet[40], packet.readUInt16BE(4), packet.readUInt16BE(42)];
          t.deepEqual(fields, [44, 17, packet.length - 40, datagram.length + (more ? 1 : 0)]);
        }
        ids.add(version === 4 ? packet.readUInt16BE(4) : packet.readUInt32BE(44));
        datagram = Buffer.concat([datagram, packet.subarray(version === 4 ? 20 : 48)]);
      }
      t.is(ids.size, 1);
      t.true(datagram.equals(buildFrame(stack, patterned(size)).subarray(-size - 8)));
    });
    fc.assert(property, {
      seed: 15,
      numRuns: 40,
      examples: [
        [1240, 'poli'],
        [1224, 'poli'],
        [65_507, 'dot1q'],
      ],
    });
  });
}

const chunk = (type, length) =>
  Buffer.concat([Buffer.of(type, 0, length >> 8, length), patterned(length - 4)], (length + 3) & ~3);

test("SCTP's checksum is a CRC, which is finished before every port", (t) => {
  t.is(plainCrc(Buffer.alloc(32)).toString('hex'), 'aa36918a', 'the example of RFC 3720, B.4');
  const property = fc.property(fc.record(ip), style, (ip, style) => {
    const stack = { ...ip, transport: 'sctp' };
    floods(t, style, buildOffloaded(stack, chunk(0, 101), {}), [buildFrame(stack, chunk(0, 101))]);
  });
  fc.assert(property, { seed: 16, numRuns: 30 });
});

test("SCTP's super-frames are cut between chunks, and never between those that one AUTH chunk signs", (t) => {
  const bundles = [
    [chunk(3, 16), chunk(0, 301), chunk(0, 302)],
    [chunk(0, 1452)],
    [chunk(0, 17)],
    [chunk(15, 28), chunk(0, 700), chunk(0, 700)],
    [chunk(15, 28), chunk(0, 20)],
  ].map((chunks) => Buffer.concat(chunks));
  const unrouted = (stack) => [stack, ...stack.tunnels].every(({ options }) => options !== 'routed');
  const property = fc.property(stacks(['sctp', 'sctpInUdp'], 0).filter(unrouted), style, (stack, style) => {
    const frame = buildFrame(stack, Buffer.concat(bundles), { unfinished: true });
    const packets = bundles.map((bundle, index) => buildFrame(stack, bundle, { index }));
    floods(t, style, [offload({ kind: UNDESCRIBED }), frame], packets);
  });
  fc.assert(property, { seed: 17, numRuns: 40 });
});

test('a checksum inside a tunnel is finished before every port, since no network card can be told of it', (t) => {
  const stack = { transport: 'tcp', version: 6, tunnels: [{ name: 'geneve', version: 4, checksum: false }] };
  floods(t, 'dot1q', buildOffloaded(stack, patterned(99), {}), [buildFrame(stack, patterned(99))]);
});

test('an undescribed super-frame that is not whole SCTP is counted on every port that it was for', (t) => {
  const rig = switchOf('dot1q');
  for (const [transport, payload] of [
    ['udp', patterned(3000)],
    ['sctp', chunk(0, 2000).subarray(0, 1000)],
    ['sctp', Buffer.alloc(2000)],
  ]) {
    const frame = buildFrame({ transport, version: 4 }, payload);
    t.deepEqual(rig.pass('a', offload({ kind: UNDESCRIBED }), frame), { a: [], b: [], t: [] });
  }
  t.deepEqual(
    rig.status.ports.map(({ drops }) => drops),
    [{}, { 'bad-offload': 3 }, { 'bad-offload': 3 }],
  );
});

test("a tunnel's super-frame with any damage is sent or counted, and shows no bytes from beyond its end", (t) => {
  const rig = switchOf('poli');
  const dropped = () => rig.core.portNamed('b').drops['bad-offload'] ?? 0;
  const damage = fc.array(fc.tuple(fc.nat(200), fc.nat(255)), { minLength: 1, maxLength: 6 });
  const kinds = fc.constantFrom(TCP4, TCP6, UDP, UFO, UNDESCRIBED);
  const property = fc.property(
    stacks(['tcp', 'udp', 'sctp'], 1),
    fc.option(kinds, { freq: 2 }),
    damage,
    (stack, kind, damage) => {
      const [header, frame] = buildOffloaded(stack, chunk(0, 40), {
        kind: kind ?? kindOf(stack),
        segment: 16,
      });
      for (const [at, byte] of damage) frame[14 + (at % (frame.length - 14))] = byte;
      rig.pass(
        'a',
        NO_OFFLOAD,
        Buffer.concat([bytes('ffffffffffff 020000000001 88b5'), Buffer.alloc(3000, 0xa5)]),
      );
      const before = dropped();
      const sent = rig.pass('a', header, frame).b;
      t.is(Math.sign(sent.length) + dropped() - before, 1);
      t.false(sent.some(({ frame }) => frame.includes(Buffer.alloc(8, 0xa5))));
    },
  );
  fc.assert(property, { seed: 18, numRuns: 600 });
  t.true(dropped() > 100 && dropped() < 500);
});

test('a slow port gets no super-frame above its burst, whether cut or joined', (t) => {
  const stack = { transport: 'tcp', version: 4, addresses: '020000000010 020000000001' };
  const rig = switchOf('poli');
  rig.pass('b', NO_OFFLOAD, bytes('ffffffffffff 020000000010 88b5'));
  const input = buildOffloaded(stack, patterned(5000), { kind: TCP4, segment: 1000 });
  const segments = segmentsOf(stack, patterned(5000), 1000).map((frame) => tagged(frame, 'poli'));
  for (const [burst, lengths] of [
    [6000, [5066]],
    [2500, [2066, 2066, 1066]],
    [100, Array(5).fill(1066)],
  ]) {
    rig.outlets[2].maxBurstBytes = burst;
    for (const { b } of [rig.pass('a', ...input), rig.pass('t', NO_OFFLOAD, ...segments)]) {
      t.deepEqual(
        b.map(({ frame }) => frame.length),
        lengths,
      );
    }
  }
});

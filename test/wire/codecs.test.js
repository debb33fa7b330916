import test from 'ava';
import fc from 'fast-check';
import { SOURCE } from '../../dist/wire/ethernet.js';
import * as wire from '../../dist/wire/index.js';
import { bytes } from '../support/tap.js';

const SENDER = 'de:fe:c8:ed:01:02';
const VECTOR = {
  rootId: '000a.defec8ed0001',
  rootPathCost: 0x80000013,
  bridgeId: 'f00e.defec8ed0102',
  portId: 0x8002,
};
const VECTOR_HEX = '000a defec8ed0001 80000013 f00e defec8ed0102 8002';
const TIMES = { messageAgeS: 1.5, maxAgeS: 20, helloS: 2, forwardDelayS: 15 };
const TIMES_HEX = '0180 1400 0200 0f00';
const TO_BRIDGES = `0180c2000000 ${SENDER}`;
const PPDU = bytes(`${TO_BRIDGES} 002a 424203 0002 00 80 00000063 00 ${VECTOR_HEX} 0000 2800 0200 0400`);
const RST_FLAGS = {
  topologyChange: false,
  proposal: false,
  agreement: false,
  learning: false,
  forwarding: false,
};

const padded = (frame) => Buffer.concat([frame], 60);
const patched = (frame, at, hex) =>
  Buffer.concat([frame.subarray(0, at), bytes(hex), frame.subarray(at + hex.length / 2)]);

test('a PPDU is these 56 bytes', (t) => {
  t.deepEqual(Buffer.from(wire.encodePpdu(SENDER, { sequence: 99, vector: VECTOR })), PPDU);
  t.is(PPDU.length, 56);
});

test("other implementations' PPDUs read the same", (t) => {
  const variants = [
    PPDU,
    padded(PPDU),
    patched(PPDU, 12, '0038'),
    patched(PPDU, 12, '0000'),
    patched(PPDU, 50, '002800020004'),
  ];
  for (const frame of variants)
    t.deepEqual(wire.decodeControl(frame), { kind: 'ppdu', sequence: 99, vector: VECTOR });
  t.is(wire.decodeControl(PPDU.subarray(0, 55)), undefined);
});

test('an HPDU is these 15 bytes, and may arrive padded', (t) => {
  const hpdu = bytes(`ffffffffffff ${SENDER} 0800 ff`);
  t.deepEqual(Buffer.from(wire.encodeHpdu(SENDER)), hpdu);
  t.deepEqual(wire.decodeControl(padded(hpdu)), { kind: 'hpdu', source: SENDER });
  t.is(wire.decodeControl(patched(padded(hpdu), 14, '45')), undefined, 'an IPv4 broadcast is data');
  t.is(wire.decodeControl(hpdu.subarray(0, 14)), undefined);
});

for (const [name, bpdu, hex] of [
  ['TCN', { kind: 'tcn' }, '0007 424203 0000 00 80'],
  [
    'configuration',
    { kind: 'config', vector: VECTOR, times: TIMES, topologyChange: true, topologyChangeAck: true },
    `0026 424203 0000 00 00 81 ${VECTOR_HEX} ${TIMES_HEX}`,
  ],
  [
    'proposing RST',
    {
      kind: 'rst',
      vector: VECTOR,
      times: TIMES,
      ...RST_FLAGS,
      role: 'designated',
      proposal: true,
      learning: true,
    },
    `0027 424203 0000 02 02 1e ${VECTOR_HEX} ${TIMES_HEX} 00`,
  ],
  [
    'agreeing RST',
    {
      kind: 'rst',
      vector: VECTOR,
      times: TIMES,
      ...RST_FLAGS,
      role: 'root',
      agreement: true,
      forwarding: true,
      topologyChange: true,
    },
    `0027 424203 0000 02 02 69 ${VECTOR_HEX} ${TIMES_HEX} 00`,
  ],
]) {
  test(`a ${name} BPDU has the standard's bytes, and may carry a priority tag`, (t) => {
    const frame = bytes(`${TO_BRIDGES} ${hex}`);
    t.deepEqual(Buffer.from(wire.encodeBpdu(SENDER, bpdu)), padded(frame));
    t.deepEqual(wire.decodeControl(frame), bpdu);
    t.deepEqual(wire.decodeControl(bytes(`${TO_BRIDGES} 8100e000 ${hex}`)), bpdu);
    t.is(
      wire.decodeControl(bytes(`${TO_BRIDGES} 81000005 ${hex}`)),
      undefined,
      "a VLAN's own tree is not ours",
    );
    t.is(wire.decodeControl(frame.subarray(0, -1)), undefined);
  });
}

test('an MST BPDU reads as an RST BPDU', (t) => {
  const frame = bytes(
    `${TO_BRIDGES} 0069 424203 0000 03 02 0c ${VECTOR_HEX} ${TIMES_HEX} 00 0040 ${'00'.repeat(64)}`,
  );
  t.like(wire.decodeControl(frame), { kind: 'rst', role: 'designated', vector: VECTOR });
});

test('padding does not make a short BPDU whole', (t) => {
  t.is(wire.decodeControl(padded(bytes(`${TO_BRIDGES} 0010 424203 0000 00 00 00 ${VECTOR_HEX}`))), undefined);
});

test('de:ad:be:ef:09:01 in VLAN 2 has the Poli tag 8200 2002', (t) => {
  const frame = bytes('ffffffffffff de:ad:be:ef:09:01 0806 aabb');
  const tag = { tpid: wire.TPID_POLI, vlan: 2, top: wire.extensionOf(frame, SOURCE) };
  const tagged = wire.pushTag(frame, tag);
  t.deepEqual(Buffer.from(tagged), bytes('ffffffffffff de:ad:be:ef:09:01 8200 2002 0806 aabb'));
  t.deepEqual(wire.decodeTag(tagged), tag);
  t.is(wire.decodeTag(frame), undefined);
});

test('addresses are read in the usual spellings', (t) => {
  for (const text of ['DE:AD:BE:EF:09:01', 'de-ad-be-ef-09-01', 'dead.beef.0901'])
    t.is(wire.parseMac(text), 'de:ad:be:ef:09:01');
  for (const text of ['', 'de:ad:be:ef:09', 'de:ad:be:ef:09:0g', 'de:ad:be:ef:09:01:02'])
    t.is(wire.parseMac(text), undefined);
});

test('any bytes either decode to something that encodes back the same, or do not decode', (t) => {
  const starts = [
    '',
    `${TO_BRIDGES} 0027 424203 0000 02 02`,
    `${TO_BRIDGES} 0026 424203 0000 00 00`,
    `${TO_BRIDGES} 002a 424203 0002 00 80`,
    `${TO_BRIDGES} 8100`,
  ];
  const frames = fc.tuple(fc.constantFrom(...starts), fc.uint8Array({ maxLength: 60, size: 'max' }));
  const kinds = new Set();
  const property = fc.property(frames, ([start, rest]) => {
    const frame = Buffer.concat([bytes(start), rest]);
    const message = wire.decodeControl(frame);
    wire.decodeEthernet(frame);
    wire.decodeTag(frame);
    kinds.add(message?.kind);
    t.regex(wire.describeControl(frame), message ? /PDU/ : /^unknown/);
    if (message?.vector)
      t.deepEqual(
        wire.decodeControl((message.kind === 'ppdu' ? wire.encodePpdu : wire.encodeBpdu)(SENDER, message)),
        message,
      );
  });
  fc.assert(property, { seed: 1, numRuns: 3000 });
  t.deepEqual([...kinds].sort(), ['config', 'ppdu', 'rst', undefined]);
});

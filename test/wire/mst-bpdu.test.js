import test from 'ava';
import { decodeBpdu, decodeMstBpdu, describeControl, encodeMstBpdu } from '../../dist/wire/index.js';
import { bytes } from '../support/tap.js';

const FRAME = bytes(
  `0180c2000000 020000000001 0079 424203 0000 03 02 7c 1000 02000000000a 00000007 2000 02000000000b 8003 0100 1400 0200 0f00
   00 0050 00 6c6162 ${'00'.repeat(29)} 0102 ${'ab'.repeat(16)} 00030d40 8000 020000000001 13
   b9 1ffe 02000000000c fffffffe 90 40 11`,
);
const FLAGS = { topologyChange: false, proposal: false, agreement: false, learning: true, forwarding: true };
const RST = {
  ...{ kind: 'rst', ...FLAGS, role: 'designated', agreement: true },
  vector: { rootId: '1000.02000000000a', rootPathCost: 7, bridgeId: '2000.02000000000b', portId: 0x8003 },
  times: { messageAgeS: 1, maxAgeS: 20, helloS: 2, forwardDelayS: 15 },
};
const MESSAGE = {
  ...{ ...FLAGS, role: 'root', topologyChange: true, master: true, regionalRootId: '1ffe.02000000000c' },
  ...{ internalCost: 0xfffffffe, bridgePriority: 0x9000, portPriority: 64, remainingHops: 17 },
};
const region = { format: 0, name: 'lab', revision: 0x102, digest: 'ab'.repeat(16) };
const MST = {
  ...RST,
  mst: {
    region,
    internalCost: 200_000,
    bridgeId: '8000.020000000001',
    remainingHops: 19,
    instances: [MESSAGE],
  },
};
const BODY = 17;

const patched = (at, hex) =>
  Buffer.concat([FRAME.subarray(0, at), bytes(hex), FRAME.subarray(at + hex.length / 2)]);
const withMessages = (count) =>
  encodeMstBpdu('02:00:00:00:00:01', { ...MST, mst: { ...MST.mst, instances: Array(count).fill(MESSAGE) } });

test('an MST BPDU has each field where clause 14 puts it', (t) => {
  t.deepEqual(decodeMstBpdu(FRAME), MST);
  t.deepEqual(Buffer.from(withMessages(1)), FRAME);
  t.deepEqual(decodeBpdu(FRAME), RST);
  t.regex(
    describeControl(FRAME),
    /^MST BPDU \(designated\): .*region "lab" revision 258.*MSTI 4094 \(root\)/,
  );
});

test('a name may fill its 32 bytes', (t) => {
  const long = { ...MST, mst: { ...MST.mst, region: { ...region, name: 'é'.repeat(16) } } };
  t.deepEqual(decodeMstBpdu(encodeMstBpdu('02:00:00:00:00:01', long)), long);
});

test('14.4: one that is cut short, in the frame or by its 802.3 length, is an RST BPDU from 35 bytes', (t) => {
  for (let length = 0; length < FRAME.length - BODY; length++) {
    const expected = length < 35 ? undefined : RST;
    t.deepEqual(decodeMstBpdu(FRAME.subarray(0, BODY + length)), expected);
    t.deepEqual(decodeMstBpdu(patched(12, (length + 3).toString(16).padStart(4, '0'))), expected);
  }
});

test('14.4: wrong lengths make it an RST BPDU', (t) => {
  t.deepEqual(decodeMstBpdu(patched(BODY + 35, '01')), RST);
  for (const length of ['0000', '0030', '004f', '0060', 'ffff'])
    t.deepEqual(decodeMstBpdu(patched(BODY + 36, length)), RST);
  t.deepEqual(
    [0, 64, 65].map((count) => decodeMstBpdu(withMessages(count)).mst?.instances.length),
    [0, 64, undefined],
  );
});

test('14.4: a later version, bytes past the end and a priority tag make no difference', (t) => {
  t.deepEqual(decodeMstBpdu(patched(BODY + 2, '04')), MST);
  t.deepEqual(decodeMstBpdu(Buffer.concat([patched(12, '0100'), Buffer.alloc(135, 0xff)])), MST);
  t.deepEqual(
    decodeMstBpdu(Buffer.concat([FRAME.subarray(0, 12), bytes('8100e000'), FRAME.subarray(12)])),
    MST,
  );
});

test('another protocol, version or type is left to the other decoders', (t) => {
  for (const head of ['00020302', '00000202', '00000300'])
    t.is(decodeMstBpdu(patched(BODY, head)), undefined);
});

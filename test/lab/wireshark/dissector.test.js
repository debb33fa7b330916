import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import ava from 'ava';
import { encodeBpdu, encodeHpdu, encodePpdu, pushTag } from '../../../dist/wire/index.js';
import { REPOSITORY, run, scratchDir } from '../../support/processes.js';
import { pcapOf } from '../../support/tap.js';
import { needing, program } from '../../support/tools.js';

const test = needing(ava, program('tshark'));
const SCRIPT = readFileSync(join(REPOSITORY, 'lab/wireshark/treeswitch.lua'));
const LOAD = ['-X', 'lua_script:treeswitch.lua'];

const hex = (text) => Buffer.from(text.replaceAll(' ', ''), 'hex');
const padded = (frame) => Buffer.concat([frame], 60);

const SOURCE = 'de:fe:c8:ed:00:00';
const vector = {
  rootId: '000a.defec8ed0102',
  rootPathCost: 19,
  bridgeId: '000e.defec8ed0000',
  portId: 0x9123,
};
const times = { messageAgeS: 1, maxAgeS: 20, helloS: 2, forwardDelayS: 15 };
const PPDU = encodePpdu(SOURCE, { sequence: 42, vector });
const HPDU = encodeHpdu(SOURCE);
const PING = hex(
  'deadbeef0702 deadbeef0901 0800 4500001c 00010000 4001f78c c0a80101 c0a80102 0800f7fd 00010001',
);
const poli = (frame, vlan = 2, top = 2) => pushTag(frame, { tpid: 0x8200, vlan, top });

async function tshark(t, frames, args, snapBytes) {
  const cwd = scratchDir(t, { 'treeswitch.lua': SCRIPT, 'in.pcap': pcapOf(frames, snapBytes) });
  // A home of its own keeps out the user's preferences, and an installed copy of the script.
  const options = { cwd, env: { PATH: process.env.PATH, HOME: cwd } };
  const { status, stdout, stderr } = await run(['tshark', '-n', '-r', 'in.pcap', ...args], options);
  t.is(status, 0, stderr);
  t.notRegex(stdout + stderr, /Lua/);
  return stdout;
}

/** One row a frame, with the fields' values between bars. */
async function fields(t, frames, names) {
  const args = [...LOAD, '-T', 'fields', '-E', 'separator=|', ...names.flatMap((name) => ['-e', name])];
  return (await tshark(t, frames, args)).trimEnd().split('\n');
}

test('every field of a PPDU is read', async (t) => {
  const expected = {
    'frame.protocols': 'eth:llc:ppdu',
    'ppdu.protocol': '0x0002',
    'ppdu.version': '0',
    'ppdu.type': '0x80',
    'ppdu.sequence': '42',
    'ppdu.flags': '0x00',
    'ppdu.root': '000a.defec8ed0102',
    'ppdu.root.priority': '10',
    'ppdu.root.address': 'de:fe:c8:ed:01:02',
    'ppdu.cost': '19',
    'ppdu.bridge': '000e.defec8ed0000',
    'ppdu.bridge.priority': '14',
    'ppdu.bridge.address': SOURCE,
    'ppdu.port': '0x9123',
    'ppdu.port.priority': '144',
    'ppdu.port.number': '291',
    'ppdu.message_age': '0',
    'ppdu.max_age': '40',
    'ppdu.hello': '2',
    'ppdu.forward_delay': '4',
    '_ws.expert.message': '',
    '_ws.col.Info': 'Seq 42: root 000a.defec8ed0102 cost 19 from 000e.defec8ed0000 port 9123',
  };
  t.deepEqual(await fields(t, [PPDU], Object.keys(expected)), [Object.values(expected).join('|')]);
});

test("other implementations' PPDUs are read, and a short one is marked", async (t) => {
  const frames = [
    padded(PPDU),
    pushTag(PPDU, { tpid: 0x8100, vlan: 0, top: 14 }),
    Buffer.concat([PPDU.subarray(0, 50), hex('0028 0002 0004')]),
    Buffer.concat([PPDU.subarray(0, 12), hex('0038'), PPDU.subarray(14)]),
    encodePpdu(SOURCE, { sequence: 0, vector: { ...vector, rootPathCost: 0xffffffff } }),
    Buffer.concat([PPDU.subarray(0, 12), hex('0026'), PPDU.subarray(14, 52)]),
  ];
  t.deepEqual(await fields(t, frames, ['ppdu.cost', 'ppdu.max_age', '_ws.expert.message']), [
    '19|40|',
    '19|40|',
    '19|40|The timers are in whole seconds, not 1/256 s',
    '19|40|Length field value goes past the end of the payload',
    '4294967295|40|',
    '||The PPDU is cut short',
  ]);
});

test('an HPDU is a hello, padded, tagged or neither, and no broken IPv4 packet', async (t) => {
  const names = ['frame.protocols', 'eth.src', 'hpdu.marker', '_ws.expert.message'];
  t.deepEqual(await fields(t, [HPDU, padded(HPDU), poli(HPDU)], names), [
    `eth:ethertype:hpdu|${SOURCE}|0xff|`,
    `eth:ethertype:hpdu|${SOURCE}|0xff|`,
    `eth:ethertype:poli:hpdu|${SOURCE}|0xff|`,
  ]);
});

test('the Poli tag is read, and so is what it carries', async (t) => {
  const names = ['poli.vlan', 'poli.extension', 'poli.type', 'ip.dst', 'icmp.type', '_ws.expert.message'];
  t.deepEqual(await fields(t, [poli(PING), poli(PING, 4094, 15)], names), [
    '2|2|0x0800|192.168.1.2|8|',
    '4094|15|0x0800|192.168.1.2|8|',
  ]);
});

for (const [title, args] of [
  ['the script loaded', LOAD],
  ['its protocols disabled', [...LOAD, '--disable-protocol', 'hpdu', '--disable-protocol', 'ppdu']],
]) {
  test(`IEEE BPDUs and IPv4 between our frames read exactly the same with ${title}`, async (t) => {
    const frames = [
      encodeBpdu(SOURCE, { kind: 'config', vector, times }),
      encodeBpdu(SOURCE, { kind: 'rst', vector, times, role: 'designated', proposal: true }),
      encodeBpdu(SOURCE, { kind: 'tcn' }),
      PING,
      PING.subarray(0, 30),
      Buffer.concat([PING.subarray(0, 14), hex('ff')]),
    ].flatMap((frame) => [PPDU, frame, HPDU, frame]);
    const others = ['-V', '-Y', `!(eth.len == 42 || eth.dst == ff:ff:ff:ff:ff:ff)`];
    const [plain, ours] = await Promise.all([
      tshark(t, frames, others),
      tshark(t, frames, [...args, ...others]),
    ]);
    t.is(plain.match(/^Spanning Tree Protocol/gm).length, 6);
    t.is(ours, plain);
  });
}

test('a frame cut at any length, on the wire or by the capture, raises no Lua error', async (t) => {
  const whole = [PPDU, HPDU, poli(PING), poli(PPDU), poli(poli(HPDU))];
  const cut = whole.flatMap((frame) => Array.from(frame, (_, length) => frame.subarray(0, length + 1)));
  const [onWire, byCapture] = await Promise.all([
    tshark(t, cut, [...LOAD, '-V']),
    tshark(t, whole, [...LOAD, '-V'], 30),
  ]);
  t.is(onWire.match(/^Frame \d+:/gm).length, cut.length);
  t.regex(byCapture, /Poli VLAN Tag, VLAN 2, extension 2/);
});

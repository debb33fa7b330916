import { join } from 'node:path';
import test from 'ava';
import fc from 'fast-check';
import { formatConfig } from '../../dist/dataplane/config/format.js';
import { parseConfig, readConfig } from '../../dist/dataplane/config/parse.js';
import { decodeText } from '../../dist/base/text-file.js';
import { REPOSITORY, scratchDir } from '../support/processes.js';

const parse = (content) => parseConfig(decodeText(Buffer.from(content), 'f.cfg'), 'f.cfg');
const PLAIN = '14\nr-0 1\nrr-0-1 T\n';
const FULL = `4096 protocol=rstp tag=dot1q mac=02:00:00:00:00:09 hello=1 max-age=6 forward-delay=4 ageing=10
r-0 4 priority=16 edge=no link=shared bpdu-guard=yes
rr-0-1 T vlans=3-4,10-20 native=3 cost=4
`;

test("the course's files have the course's defaults", (t) => {
  t.like(readConfig(join(REPOSITORY, 'configs/switch0.cfg')), {
    priority: 14,
    protocol: 'pstp',
    tag: 'poli',
    ageingS: 300,
    ports: [
      { name: 'r-0', trunk: false, untaggedVlan: 1 },
      { name: 'r-1', trunk: false, untaggedVlan: 2 },
      { name: 'rr-0-1', trunk: true, untaggedVlan: 0, vlans: [[1, 4094]] },
      { name: 'rr-0-2', trunk: true },
    ],
  });
});

test('every key is read, and written back the same', (t) => {
  const config = parse(FULL);
  t.like(config, {
    protocol: 'rstp',
    tag: 'dot1q',
    mac: '02:00:00:00:00:09',
    helloS: 1,
    maxAgeS: 6,
    forwardDelayS: 4,
    ageingS: 10,
  });
  t.like(config.ports, [
    { priority: 16, edge: false, link: 'shared', bpduGuard: true },
    { cost: 4, untaggedVlan: 3 },
  ]);
  t.is(formatConfig(config), FULL);
  t.deepEqual(parse('1\nt T vlans=9, 2-4,3 native = 5').ports[0].vlans, [
    [2, 5],
    [9, 9],
  ]);
});

test('a file reads the same however it was saved', (t) => {
  const utf16 = (text) => Buffer.from(text, 'utf16le');
  const forms = {
    'CRLF, no final newline': '14\r\nr-0 1\r\nrr-0-1 T',
    CR: PLAIN.replaceAll('\n', '\r'),
    'UTF-8 mark': `\ufeff${PLAIN}`,
    'UTF-16LE': utf16(`\ufeff${PLAIN}`),
    'UTF-16BE': utf16(`\ufeff${PLAIN}`).swap16(),
    'UTF-16LE, no mark': utf16(PLAIN),
    'UTF-16BE, no mark': utf16(PLAIN).swap16(),
    'UTF-32LE': Uint32Array.from(`\ufeff${PLAIN}`, (letter) => letter.codePointAt(0)).buffer,
    'legacy code page': Buffer.from('14 # re\xfeea \x85 caf\xe9\nr-0\xa01\nrr-0-1 T\n', 'latin1'),
    spacing: '\n  14\t\n\n# ports\n\tr-0\u00a0\u202f1#host\nrr-0-1   t \n\n\x1a',
  };
  for (const [name, content] of Object.entries(forms)) t.deepEqual(parse(content), parse(PLAIN), name);
});

test('a wrong file is refused with its line, cause and cure', (t) => {
  const manyPorts = Array.from({ length: 4096 }, (_, number) => `p${number} 1`).join('\n');
  for (const [text, message] of [
    ['', /^f.cfg:1: the file is empty. Start/],
    ['r-0 1', /^f.cfg:1: "r-0" is no valid bridge priority. Use .* 0 to 65535/],
    ['65536\na 1', /^f.cfg:1: "65536" is no valid bridge priority/],
    ['1', /^f.cfg:1: there are no ports. Add/],
    ['1 protocl=stp\na 1', /^f.cfg:1: unknown key "protocl" .* Use protocol, tag/],
    ['1 constructor=x\na 1', /unknown key "constructor"/],
    ['1 tag=qinq\na 1', /^f.cfg:1: "qinq" is no valid tag. Use one of poli, poli-plain, dot1q/],
    ['1 mac=01:00:00:00:00:01\na 1', /group address/],
    ['1 max-age=40\na 1', /^f.cfg:1: max-age 40 is above .* 28. Lower/],
    ['1 hello=10\na 1', /^f.cfg:1: max-age 20 is below .* 22. Raise/],
    ['1\r\n\r\na 4095', /^f.cfg:3: "4095" is no valid VLAN. Use .* 1 to 4094/],
    ['1\na 0', /^f.cfg:2: "0" is no valid VLAN/],
    ['1\na 1e1', /^f.cfg:2: "1e1" is no valid VLAN/],
    ['1\na', /^f.cfg:2: port a is followed by nothing. Write its VLAN, or T/],
    ['1\na 1\nb 1\na T', /^f.cfg:4: port a is on line 2 already. Remove/],
    ['1\na 1 native=2', /^f.cfg:2: unknown key "native" for an access port/],
    ['1\na T cost=1 cost=2', /^f.cfg:2: cost is given twice/],
    ['1\na T vlans=9-3', /^f.cfg:2: "9-3" is no range/],
    ['1\na T priority=100', /steps of 16/],
    ['1\na T uplink', /^f.cfg:2: "uplink" is not key=value. Start a comment with #/],
    [`1\n${'x'.repeat(128)} 1`, /^f.cfg:2: .* is no interface name/],
    ['1\na 1\0', /^f.cfg: this is not a text file/],
    [`1\n${manyPorts}`, /^f.cfg:4097: a switch has at most 4095 ports/],
  ]) {
    t.throws(() => parse(text), { name: 'TreeswitchError', message });
  }
});

test('a file that cannot be read says why', (t) => {
  const dir = scratchDir(t);
  t.throws(() => readConfig(join(dir, 'none.cfg')), { message: /none.cfg: no such file/ });
  t.throws(() => readConfig(dir), { message: /this is a folder/ });
  t.throws(() => readConfig('/dev/zero'), { message: /larger than the limit of 32 MiB/ });
});

test('any bytes are either a configuration that survives being written, or a named fault', (t) => {
  const edits = fc.array(fc.tuple(fc.nat(FULL.length - 1), fc.nat(255)), { maxLength: 3 }).map((changes) => {
    const file = Buffer.from(FULL);
    for (const [at, byte] of changes) file[at] = byte;
    return file;
  });
  const property = fc.property(fc.oneof(fc.uint8Array({ maxLength: 80 }), edits), (file) => {
    let config;
    try {
      config = parse(file);
    } catch (error) {
      t.is(error.name, 'TreeswitchError');
      t.regex(error.message, /^f\.cfg:/);
      return;
    }
    t.deepEqual(parse(formatConfig(config)), config);
  });
  fc.assert(property, { seed: 4, numRuns: 3000 });
});

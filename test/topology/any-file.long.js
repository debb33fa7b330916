// All three formats: the forms in which people save files, and bytes that mean nothing.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import fc from 'fast-check';
import { decodeText } from '../../dist/base/text-file.js';
import { planRun } from '../../dist/sim/run.js';
import { parseScenarioIn } from '../../dist/topology/scenario-in.js';
import { parseTopologyIn } from '../../dist/topology/topology-in.js';
import { parseYamlTopology } from '../../dist/topology/yaml.js';
import { REPOSITORY, scratchDir } from '../support/processes.js';

const sample = (name) => readFileSync(join(REPOSITORY, 'configs', name), 'utf8');

const FORMS = {
  'CRLF and no last newline': (text) => text.trimEnd().replaceAll('\n', '\r\n'),
  'CR alone': (text) => text.replaceAll('\n', '\r'),
  'a byte-order mark': (text) => `\ufeff${text}`,
  'UTF-16': (text) => Buffer.from(`\ufeff${text}`, 'utf16le'),
  'big-endian UTF-16 with no mark': (text) => Buffer.from(text, 'utf16le').swap16(),
  'a legacy code page': (text) => Buffer.from(`# r\xe9seau\n${text}`, 'latin1'),
  'no-break spaces': (text) => text.replaceAll(' ', '\xa0'),
};

for (const [form, save] of Object.entries(FORMS)) {
  test(`files saved with ${form} read the same`, async (t) => {
    for (const names of [['topology.in', 'scenario.in'], ['campus.yaml'], ['failover.yaml']]) {
      const dir = scratchDir(t, Object.fromEntries(names.map((name) => [name, save(sample(name))])));
      const planIn = (folder) => planRun(...names.map((name) => join(folder, name)));
      t.deepEqual(await planIn(dir), await planIn(join(REPOSITORY, 'configs')));
    }
  });
}

test('a file is known by its content, whatever its name', async (t) => {
  const dir = scratchDir(t, { 'a.txt': `# mine\n${sample('topology.in')}`, 'b.txt': sample('campus.yaml') });
  t.is((await planRun(join(dir, 'a.txt'))).topology.switches.length, 3);
  t.is((await planRun(join(dir, 'b.txt'))).topology.switches.length, 5);
  await t.throwsAsync(planRun('ring:3', join(dir, 'a.txt')), {
    message: /a scenario goes with a topology.in/,
  });
});

const PARSERS = {
  'topology.in': (text) => parseTopologyIn(text, 'f', 'f'),
  'scenario.in': (text) => parseScenarioIn(text, 'f', parseTopologyIn(sample('topology.in'), 'f', 'f')),
  'campus.yaml': (text) => parseYamlTopology(text, 'f', 'f'),
  'failover.yaml': (text) => parseYamlTopology(text, 'f', 'f'),
};

const ODD_WORDS = [
  '',
  '0',
  '1',
  '-1',
  '1e999',
  '9'.repeat(400),
  '[',
  '{}',
  '[]',
  '~',
  '*x',
  '&x',
  '!!set',
  '? ',
  '__proto__',
  '\x1b[2J',
];

/** The sample with a few of its words replaced, which gets further into a parser than noise does. */
function damaged(text) {
  const words = text.split(/(?<=\s)(?=\S)|(?<=\S)(?=[\s:,])/);
  const replacement = fc.oneof(
    fc.constantFrom(...ODD_WORDS),
    fc.constantFrom(...words),
    fc.string({ unit: 'binary' }),
  );
  return fc
    .array(fc.tuple(fc.nat(words.length - 1), replacement), { minLength: 1, maxLength: 3 })
    .map((changes) => Buffer.from(changes.reduce((all, [at, word]) => all.with(at, word), words).join('')));
}

for (const [name, parse] of Object.entries(PARSERS)) {
  test(`arbitrary bytes in place of ${name} are read, or refused with the file's name`, (t) => {
    const outcomes = new Set();
    const property = fc.property(
      fc.oneof(fc.uint8Array({ maxLength: 200 }), damaged(sample(name))),
      (bytes) => {
        try {
          parse(decodeText(bytes, 'f'));
          outcomes.add('read');
        } catch (error) {
          outcomes.add('refused');
          if (error.name !== 'TreeswitchError' || !/^f(:\d+)?: .{1,400}$/.test(error.message)) throw error;
          if (error.message.includes('\x1b')) throw error;
        }
      },
    );
    fc.assert(property, { seed: 1, numRuns: 1000 });
    t.is(outcomes.size, 2);
  });
}

import { homedir } from 'node:os';
import test from 'ava';
import { complete } from '../../dist/lab/shell/completion.js';
import { linesOf } from '../../dist/lab/shell/script.js';
import { wordsOf } from '../../dist/lab/shell/shell.js';
import { networkOf } from './support.js';

async function linesIn(chunks) {
  const lines = [];
  for await (const line of linesOf(chunks)) lines.push(line);
  return lines.filter(Boolean);
}

const SAVED = {
  'with no last line end': Buffer.from('wait\nping h1 h2'),
  'by Notepad': Buffer.from('\ufeffwait\r\nping h1 h2\r\n'),
  'as UTF-16': Buffer.from('\ufeffwait\r\nping h1 h2\r\n', 'utf16le'),
  'as big-endian UTF-16': Buffer.from('\ufeffwait\nping h1 h2\n', 'utf16le').swap16(),
  'from a web page': Buffer.from('wait\nping\u00a0h1 h2\n'),
};

for (const [how, bytes] of Object.entries(SAVED)) {
  test(`a script saved ${how} reads the same, whole or a byte at a time`, async (t) => {
    t.deepEqual(await linesIn([bytes]), ['wait', 'ping h1 h2']);
    t.deepEqual(await linesIn(Array.from(bytes, (byte) => Buffer.of(byte))), ['wait', 'ping h1 h2']);
  });
}

test('input that is no text is refused, even if it never ends', async (t) => {
  function* zeros() {
    for (;;) yield Buffer.alloc(2 ** 20);
  }
  await t.throwsAsync(linesIn(zeros()), { message: /Give it text/ });
});

test('words may be quoted, start at home, and be followed by a comment', (t) => {
  t.deepEqual(wordsOf(`once "my lab.png" 'a#b' ~/c d#e # why`), [
    'once',
    'my lab.png',
    'a#b',
    `${homedir()}/c`,
    'd#e',
  ]);
});

test('completion offers what fits each place', (t) => {
  const network = networkOf(
    'switches: s1 s2\nhosts: { h1: s1, h2: }\nlinks: [s1 s2, { name: lan, ends: s1 s2 h2 }]',
  );
  const offered = (line) => complete(network, line)[0];
  t.deepEqual(offered('pi'), ['ping', 'pingall']);
  t.deepEqual(offered('ping h1 '), ['h1', 'h2']);
  t.deepEqual(offered('link s2 '), ['s1', 'lan', 'eth1', 'eth2']);
  t.deepEqual(offered('port s1 eth1 d'), ['down ']);
  t.deepEqual(offered('swap s1 rs'), ['rstp ']);
  t.deepEqual(offered('draw once config'), ['configs/']);
  t.deepEqual(offered('help res'), ['reset ']);
  t.deepEqual(offered('port nowhere '), []);
  t.deepEqual(offered('quit '), []);
});

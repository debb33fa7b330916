import { mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { inflateSync } from 'node:zlib';
import { instance } from '@viz-js/viz';
import test from 'ava';
import { checkDrawable, drawToFile } from '../../../dist/view/draw/index.js';
import { toPng } from '../../../dist/view/draw/png.js';
import { simulate } from '../../../dist/sim/index.js';
import { loadTopology } from '../../../dist/topology/load.js';
import { scratchDir } from '../../support/processes.js';
import { HOSTILE, hostileTopology } from './networks.js';

const course = (await simulate('course')).run(10_000).view();

async function drawn(t, view, name) {
  const path = join(scratchDir(t), name);
  await drawToFile(view, path);
  return readFileSync(path);
}

/** The texts of an SVG, with their entities read. */
function textsOf(svg) {
  const named = { amp: '&', lt: '<', gt: '>', quot: '"' };
  return Array.from(String(svg).matchAll(/<text[^>]*>([^<]*)<\/text>/g), ([, text]) =>
    text.replace(/&(#?)(\w+);/g, (_, hash, name) => (hash ? String.fromCodePoint(name) : named[name])),
  );
}

/** What follows `text` in a list. */
const after = (texts, text, count) => texts.slice(texts.indexOf(text) + 1).slice(0, count);

test('an SVG tells the root, roles, states, costs and VLANs in words, and has a legend', async (t) => {
  const texts = textsOf(await drawn(t, course, 'course.svg'));
  t.deepEqual(after(texts, 'switch1', 2), ['pstp · prio 10', '★ ROOT']);
  t.deepEqual(after(texts, 'switch2', 2), ['pstp · prio 19', 'root cost 19']);
  t.deepEqual(after(texts, 'host4', 1), ['VLAN 2']);
  t.deepEqual(after(texts, 'rr-0-2', 3), ['D FWD 19', 'rr-0-2', 'A BLK 19']);
  t.is(texts.filter((text) => text === 'R FWD 19').length, 2);
  for (const words of ['in the tree', 'blocked', 'root port', 'alternate']) t.true(texts.includes(words));
});

test('links in the tree, blocked and cut differ in their lines, and not only in colour', async (t) => {
  const sim = (await simulate('mesh:4')).do('link s1 s2 down').run(10_000);
  const dot = String(await drawn(t, sim.view(), 'mesh.dot'));
  const lines = Array.from(dot.matchAll(/switch\d -- switch\d .*(penwidth=.*)]/g), ([, line]) => line);
  t.deepEqual(lines.sort(), [
    ...Array(2).fill('penwidth=1.5, style=dashed'),
    'penwidth=1.5, style=dotted',
    ...Array(3).fill('penwidth=5, style=solid'),
  ]);
  t.regex(dot, /✂ cut/);
});

test('a PNG is whole, whatever the case of its extension', async (t) => {
  const png = await drawn(t, course, 'course.PNG');
  t.is(png.toString('latin1', 1, 4), 'PNG');
  const parts = [];
  for (let at = 8; at < png.length; at += 12 + png.readUInt32BE(at)) {
    if (png.toString('latin1', at + 4, at + 8) !== 'IDAT') continue;
    parts.push(png.subarray(at + 8, at + 8 + png.readUInt32BE(at)));
  }
  const [width, height] = [png.readUInt32BE(16), png.readUInt32BE(20)];
  t.true(width > 1000 && height > 1000);
  t.is(inflateSync(Buffer.concat(parts)).length, height * (1 + 4 * width));
});

test('a PNG paints text with the font that ships', async (t) => {
  const svg = String(await drawn(t, course, 'course.svg'));
  const [whole, wordless] = [await toPng(svg), await toPng(svg.replace(/<text.*<\/text>/g, ''))];
  t.true(whole.length > 1.3 * wordless.length);
});

test('names stay text in SVG and in DOT', async (t) => {
  const view = (await simulate(await hostileTopology())).run(10_000).view();
  const svg = String(await drawn(t, view, 'names.svg'));
  const fromDot = (await instance()).renderString(String(await drawn(t, view, 'names.dot')), {
    format: 'svg',
  });
  for (const picture of [svg, fromDot]) {
    const texts = textsOf(picture);
    for (const part of ['title', 'switch', 'other', 'host', 'port'])
      t.true(texts.includes(HOSTILE[part]), part);
    const tags = new Set(Array.from(picture.matchAll(/<(\w+)/g), ([, tag]) => tag));
    t.deepEqual([...tags].sort(), ['g', 'path', 'polygon', 'svg', 'text', 'title']);
  }
});

test('control characters and very long names cannot spoil a picture', async (t) => {
  const topology = { ...course.topology, name: `a\u0000\u202e\n${'b'.repeat(5000)}` };
  const [title] = textsOf(await drawn(t, { ...course, topology }, 'long.svg'));
  t.is(title, `a\ufffd\ufffd\ufffd${'b'.repeat(55)}…`);
});

test('a wrong path is explained, and leaves nothing behind', async (t) => {
  const dir = scratchDir(t);
  mkdirSync(join(dir, 'folder.svg'));
  await t.throwsAsync(drawToFile(course, join(dir, 'a.pdf')), { message: /\.png, \.svg or \.dot/ });
  await t.throwsAsync(drawToFile(course, join(dir, 'no/a.dot')), { message: /its folder does not exist/ });
  await t.throwsAsync(drawToFile(course, join(dir, 'folder.svg')), { message: /it is a folder/ });
  t.deepEqual(readdirSync(dir), ['folder.svg']);
});

test('a network past the limit is refused with the limit', async (t) => {
  const [largest, long, dense] = await Promise.all(['ring:200', 'ring:201', 'mesh:45'].map(loadTopology));
  t.notThrows(() => checkDrawable(largest));
  t.throws(() => checkDrawable(long), { message: /201 switches.*at most 200 and 1000/ });
  t.throws(() => checkDrawable(dense), { message: /1035 links/ });
});

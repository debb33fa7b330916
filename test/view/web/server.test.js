// What the server refuses, and what it hands on to the lab.
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { request } from 'node:http';
import { PassThrough, Writable } from 'node:stream';
import { text } from 'node:stream/consumers';
import test from 'ava';
import { simulate } from '../../../dist/sim/index.js';
import { Feed, MAX_READERS } from '../../../dist/view/web/feed.js';
import { serveLab, serveSimulation } from '../../../dist/view/web/index.js';
import { until } from '../../support/processes.js';

const CUT = { type: 'link', link: 's1-s2', up: false };
const sim = (await simulate('ring:3')).run(10_000);

/** A server over a lab that only notes what it is asked to do. */
async function start(t, overrides = {}, options = {}) {
  const performed = [];
  const lab = {
    view: () => sim.view(),
    watch: () => () => {},
    status: async (name) => sim.status(name),
    perform: async (action) => void performed.push(action),
    ...overrides,
  };
  const server = await serveLab(lab, options);
  t.teardown(() => server.close());
  const { port, pathname: home } = new URL(server.url);
  const ask = async (path, { body, headers } = {}) => {
    const sent = request({
      ...{ host: '127.0.0.1', port, agent: false, method: body === undefined ? 'GET' : 'POST' },
      path: path.startsWith('/') ? path : home + path,
      headers: { 'Content-Type': 'application/json', ...headers },
    });
    const [response] = await once(
      sent.end(typeof body === 'object' ? JSON.stringify(body) : body),
      'response',
    );
    return { status: response.statusCode, headers: response.headers, text: await text(response) };
  };
  return { url: server.url, port, home, performed, ask };
}

test('every route needs the token, and each server has its own', async (t) => {
  const [{ ask, url, home, performed }, other] = await Promise.all([start(t), start(t)]);
  t.regex(url, /^http:\/\/127\.0\.0\.1:\d+\/[0-9a-f]{32}\/$/);
  for (const prefix of ['/', other.home, `${home.slice(0, -2)}/`, `${home.slice(0, -1)}0/`, `/${home}`]) {
    for (const route of ['', 'page.js', 'api/state', 'api/events', 'api/switch?name=s1']) {
      t.like(await ask(prefix + route), { status: 403 }, prefix + route);
    }
    const refusal = await ask(`${prefix}api/action`, { body: CUT });
    t.regex(refusal.text, /token is missing or wrong/);
  }
  t.deepEqual(performed, []);
  t.like(await ask('api/action', { body: CUT }), { status: 200 });
  t.deepEqual(performed, [CUT]);
  t.like(await ask(home.slice(0, -1)), { status: 308, headers: { location: home } });
});

test('the server listens on 127.0.0.1 alone', async (t) => {
  const port = Number((await start(t)).port)
    .toString(16)
    .toUpperCase()
    .padStart(4, '0');
  const listening = new RegExp(`(\\w+):${port} 0+:0000 0A`, 'g');
  const addresses = Array.from(
    readFileSync('/proc/net/tcp', 'utf8').matchAll(listening),
    ([, address]) => address,
  );
  t.deepEqual(addresses, ['0100007F']);
});

test('a foreign Origin or Host is refused, even with the token', async (t) => {
  const { ask, port, performed } = await start(t);
  const foreign = [
    ...['http://other.test', 'null', 'http://127.0.0.1', `https://127.0.0.1:${port}`].map((Origin) => ({
      Origin,
    })),
    ...['other.test', 'localhost.other.test', '127.0.0.1.other.test'].map((name) => ({
      Host: `${name}:${port}`,
      Origin: `http://${name}:${port}`,
    })),
  ];
  for (const headers of foreign) {
    t.like(await ask('api/state', { headers }), { status: 403 });
    t.like(await ask('api/action', { headers, body: CUT }), { status: 403 });
  }
  t.deepEqual(performed, []);
  const tunnelled = { Host: 'localhost:8000', Origin: 'http://localhost:8000' };
  t.like(await ask('api/action', { headers: tunnelled, body: CUT }), { status: 200 });
});

test('a controller can be swapped to a built-in protocol, and never to a module', async (t) => {
  const { ask, performed } = await start(t);
  const swap = (protocol) => ask('api/action', { body: { type: 'swap', switch: 's1', protocol } });
  for (const protocol of ['./mine.js', 'rstp/../mine.js', 'RSTP', '', ['rstp']]) {
    const refusal = await swap(protocol);
    t.is(refusal.status, 400);
    t.regex(refusal.text, /protocol.*pstp.*none/);
  }
  t.like(await swap('rstp'), { status: 200 });
  t.deepEqual(performed, [{ type: 'swap', switch: 's1', protocol: 'rstp' }]);
});

test('a body must be a small, known action in JSON', async (t) => {
  const { ask, performed } = await start(t);
  const cases = [
    [{ body: CUT, headers: { 'Content-Type': 'text/plain' } }, /Content-Type: application\/json/],
    [{ body: '{' }, /not valid JSON/],
    [{ body: 'null' }, /the request is wrong/],
    [{ body: { type: 'send', host: 'h1' } }, /type/],
    [{ body: { ...CUT, command: 'true' } }, /command/],
    [{ body: { type: 'priority', switch: 's1', priority: 1.5 } }, /priority/],
    [{ body: { type: 'priority', switch: 's1', priority: 2 ** 32 + 1 } }, /0 to 65535/],
    [{ body: { type: 'cost', switch: 's1', port: 'eth1', cost: -4 } }, /"-4" is no valid cost/],
    [{ body: { ...CUT, link: 'x'.repeat(5000) } }, /over 4096 bytes/],
  ];
  for (const [options, message] of cases) {
    const refusal = await ask('api/action', options);
    t.is(refusal.status, 400);
    t.regex(refusal.text, message);
  }
  t.like(await ask('api/action'), { status: 404 });
  t.deepEqual(performed, []);
});

test('only the bundled files are served, under a strict policy and with their licences', async (t) => {
  const { ask } = await start(t);
  const policy = (await ask('')).headers['content-security-policy'];
  t.regex(policy, /^default-src 'none'; script-src 'self';/);
  t.notRegex(policy, /unsafe|\*|http|data:/);
  t.regex((await ask('licences.txt')).text, /cytoscape \d.*Permission is hereby granted/s);
  for (const path of ['../server.js', '%2e%2e/server.js', 'constructor'])
    t.like(await ask(path), { status: 404 });
});

test('requests cannot pile up behind a slow operation', async (t) => {
  const waiting = [];
  const { ask } = await start(t, { ping: () => new Promise((resolve) => waiting.push(resolve)) });
  const ping = () => ask('api/ping', { body: { from: 'h1', to: 'h2' } });
  const pings = Array.from({ length: 32 }, ping);
  await until('every ping to arrive', () => waiting.length === 32);
  t.like(await ping(), { status: 429 });
  for (const resolve of waiting) resolve({});
  await Promise.all(pings);
  t.like(await ask('api/state'), { status: 200 });
});

test('a port that is wrong or in use is explained', async (t) => {
  const { port } = await start(t);
  await t.throwsAsync(start(t, {}, { port }), {
    message: `cannot listen on port ${port}: it is in use. Choose another`,
  });
  for (const port of ['http', '65536', ''])
    await t.throwsAsync(start(t, {}, { port }), { message: /no valid port/ });
});

test('a slow reader is sent the latest state once it catches up, and nothing queues', async (t) => {
  let state = 0;
  const feed = new Feed(() => state);
  const [heard, release] = [[], []];
  const write = (chunk, _, done) => {
    heard.push(Number(/data: (\d+)/.exec(chunk)[1]));
    release.push(done);
  };
  const [slow, quick] = [new Writable({ highWaterMark: 1, write }), new PassThrough()];
  feed.add(slow);
  feed.add(quick);
  const queued = slow.writableLength;
  while (state < 5) {
    state++;
    feed.changed();
    await until('the quick reader', () => String(quick.read()).includes(`data: ${state}`));
  }
  t.is(slow.writableLength, queued);
  release.pop()();
  await until('the slow reader', () => heard.length > 1);
  t.deepEqual(heard, [0, 5]);
});

test('readers are limited, and one that leaves makes room', async (t) => {
  const feed = new Feed(() => 0);
  const readers = Array.from({ length: MAX_READERS }, () => new PassThrough());
  for (const reader of readers) feed.add(reader);
  t.throws(() => feed.add(new PassThrough()), { message: /32 browsers are following/ });
  await once(readers[0].destroy(), 'close');
  t.notThrows(() => feed.add(new PassThrough()));
});

test('a simulated moment is the same however it is reached, and cannot be changed', async (t) => {
  const events = [{ at: 10, do: 'link a b down' }];
  const network = { switches: 'a b c', links: ['a b', 'b c', 'a c'], events };
  const server = await serveSimulation({ start: () => simulate(network), endMs: 30_000 });
  t.teardown(() => server.close());
  const get = async (path) => (await fetch(`${server.url}api/${path}`)).json();
  const moment = () => Promise.all([get('state?atMs=7000'), get('switch?name=b&atMs=7000')]);
  const first = await moment();
  const [late, details] = await Promise.all([get('state?atMs=1e9'), get('switch?name=b&atMs=25000')]);
  t.is(late.timeMs, 30_000);
  t.deepEqual([first[1].root.cost, details.root.cost], [19, 38]);
  t.deepEqual(await moment(), first);
  t.is((await fetch(`${server.url}api/state?atMs=soon`)).status, 400);
  t.is((await fetch(`${server.url}api/action`, { method: 'POST' })).status, 404);
});

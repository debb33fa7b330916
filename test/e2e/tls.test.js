import { join } from 'node:path';
import ava from 'ava';
import { Net, NETWORK } from '../support/netns.js';
import { TREESWITCH, until } from '../support/processes.js';
import { needing, program } from '../support/tools.js';
import { certificates } from './certificates.js';

const test = needing(ava, ...NETWORK, program('openssl'));
const ADDRESS = 'localhost:6653';

/** Asks for the status over raw HTTP/2, which unlike our own client can leave its certificate out. */
const BARE_CLIENT = `
  const { readFileSync } = require('fs');
  const [url, ca, cert, key] = process.argv.slice(1).map((value, index) => (index ? readFileSync(value) : value));
  const done = (outcome) => (console.log(outcome), process.exit());
  require('http2').connect(url, { ca, cert, key }).on('error', () => done('refused'))
    .request({ ':method': 'POST', ':path': '/treeswitch.v1.Dataplane/GetStatus', 'content-type': 'application/grpc', te: 'trailers' })
    .on('data', () => done('answered')).on('error', () => done('refused')).on('close', () => done('refused')).end(Buffer.alloc(5));`;

test('a controller attaches over TCP with mutual TLS, and no one else can', async (t) => {
  const net = await Net.create(t);
  await net.namespace('s');
  const file = (name) => join(net.dir, name);
  const tls = await certificates(net.dir, 'DNS:localhost');
  const dataplane = net.dataplane('s', '7 mac=02:00:00:00:00:01\n', [
    '--listen',
    '127.0.0.1:6653',
    ...tls('switch'),
  ]);
  await until('the listener', () => dataplane.output.includes('TCP port 6653'));

  const bare = async (url, ...files) =>
    (await net.exec('s', [process.execPath, '-e', BARE_CLIENT, url, ...files.map(file)])).trim();
  t.is(await bare(`https://${ADDRESS}`, 'ca.pem', 'client.pem', 'client.key'), 'answered');
  t.is(await bare(`https://${ADDRESS}`, 'ca.pem'), 'refused');
  t.is(await bare(`https://${ADDRESS}`, 'ca.pem', 'stranger.pem', 'stranger.key'), 'refused');
  t.is(await bare(`http://${ADDRESS}`), 'refused');

  const show = (...flags) => net.run('s', [...TREESWITCH, 'show', 's', '--connect', ADDRESS, ...flags]);
  t.regex((await show(...tls('stranger'))).stderr, /does not answer/);
  t.regex((await show(...tls('client', 'other-ca'))).stderr, /certificate/);
  t.regex((await show()).stderr, /TCP always has mutual TLS/);
  t.regex(
    (await show(...tls('client'), '--tls-key', file('switch.key'))).stderr,
    /switch.key is not the key of/,
  );

  const elsewhere = { env: { TREESWITCH_RUN_DIR: file('empty') } };
  net.spawn('s', [...TREESWITCH, 'controller', 's', '--connect', ADDRESS, ...tls('client')], elsewhere);
  await net.until('s', 'its controller', (status) => status.root);
  t.regex((await show(...tls('client'))).stdout, /pstp controller attached\nThis bridge is the root/);
});

test('an IPv4 or IPv6 address is connected to only if the certificate names it', async (t) => {
  const net = await Net.create(t);
  await net.namespace('s');
  await net.exec('s', ['tee', '/proc/sys/net/ipv6/conf/lo/disable_ipv6'], { input: '0' });
  await net.ip('s', 'address add fd00::2/128 dev lo nodad');
  const tls = await certificates(net.dir, 'IP:127.0.0.1,IP:::1,DNS:treeswitch.invalid');
  const dataplane = net.dataplane('s', '7 mac=02:00:00:00:00:01\n', ['--listen=[::]:6653', ...tls('switch')]);
  await until('the listener', () => dataplane.output.includes('TCP port 6653'));
  const at = (host, command) => [...TREESWITCH, command, 's', `--connect=${host}:6653`, ...tls('client')];

  t.like(await net.run('s', at('127.0.0.1', 'show')), { status: 0, stderr: '' });
  t.regex((await net.run('s', at('127.0.0.2', 'show'))).stderr, /certificate has no IP:127.0.0.2 /);
  t.regex((await net.run('s', at('[fd00::2]', 'show'))).stderr, /certificate has no IP:fd00::2 /);
  net.spawn('s', at('[::1]', 'controller'));
  await net.until('s', 'its controller', (status) => status.root);
});

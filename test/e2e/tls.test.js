import { join } from 'node:path';
import ava from 'ava';
import { Net, NETWORK } from '../support/netns.js';
import { run, TREESWITCH, until } from '../support/processes.js';
import { needing, program } from '../support/tools.js';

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
  for (const [name, signer] of [
    ['ca'],
    ['other-ca'],
    ['switch', 'ca'],
    ['client', 'ca'],
    ['stranger', 'other-ca'],
  ]) {
    const signing = signer
      ? ['-CA', `${signer}.pem`, '-CAkey', `${signer}.key`, '-addext', 'subjectAltName=DNS:localhost']
      : [];
    const request = `req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=${name} -keyout ${name}.key -out ${name}.pem`;
    t.like(await run(['openssl', ...request.split(' '), ...signing], { cwd: net.dir }), { status: 0 });
  }
  const tls = (name, ca = 'ca') => [
    '--tls-cert',
    file(`${name}.pem`),
    '--tls-key',
    file(`${name}.key`),
    '--tls-ca',
    file(`${ca}.pem`),
  ];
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

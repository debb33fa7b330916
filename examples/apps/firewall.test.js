import test from 'ava';
import { MockDataplane } from 'treeswitch/mock';
import { encodePacket } from 'treeswitch/wire';
import firewall from './firewall.js';

const SERVER = { port: 1, mac: '02:00:00:00:00:01', ip: '10.0.0.1' };
const CLIENT = { port: 2, mac: '02:00:00:00:00:02', ip: '10.0.0.2' };

function start() {
  const mock = new MockDataplane({ ports: [{ vlan: 1 }, { vlan: 1 }] }).attach(firewall);
  const passes = (from, to, headers) => {
    const frame = encodePacket({ src: from.mac, dst: to.mac, ipSrc: from.ip, ipDst: to.ip, ...headers });
    return mock.inject(from.port, frame).length === 1;
  };
  return { mock, passes };
}

test('others reach the server by ping and on port 80 alone', (t) => {
  const { mock, passes } = start();
  t.true(passes(CLIENT, SERVER, { proto: 1 }));
  t.true(passes(CLIENT, SERVER, { dstPort: 80 }));
  t.false(passes(CLIENT, SERVER, { dstPort: 22 }));
  t.false(passes(CLIENT, SERVER, { dstPort: 22, ipSrc: 'fe80::2', ipDst: 'fe80::1' }));
  t.deepEqual(mock.drops(CLIENT.port), { rule: 2 });
});

test('an answer passes once the server has asked, until the connection has long been silent', (t) => {
  const { mock, passes } = start();
  const answer = () => passes(CLIENT, SERVER, { srcPort: 22, dstPort: 5000 });
  t.false(answer());
  t.true(passes(SERVER, CLIENT, { srcPort: 5000, dstPort: 22 }));
  t.true(answer());
  mock.advance(301_000);
  t.false(answer());
});

test('with its controller dead, old connections go on and no new one opens', (t) => {
  const { mock, passes } = start();
  passes(SERVER, CLIENT, { srcPort: 5000, dstPort: 22 });
  mock.detach();
  mock.advance(10_000);
  t.true(passes(CLIENT, SERVER, { srcPort: 22, dstPort: 5000 }));
  t.false(passes(SERVER, CLIENT, { srcPort: 5001, dstPort: 22 }));
  t.false(passes(CLIENT, SERVER, { dstPort: 22 }));
});

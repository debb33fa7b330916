// Seeded properties: the parser against how each packet was built, and the table against a plain search.
import test from 'ava';
import { Random } from '../../../dist/base/random.js';
import { formatIp, parseIp } from '../../../dist/wire/ip-address.js';
import { decodePacket, encodePacket, pushTag } from '../../../dist/wire/index.js';
import { A, addRule, B, C, ethernet, ipv4, ipv6, pair, rulesRig } from './support.js';

function dice(seed) {
  const random = new Random(seed);
  const below = (limit) => random.between(0, limit - 1);
  const pick = (...values) => values[below(values.length)];
  return { below, pick, bytes: (length) => Array.from({ length }, () => below(256)) };
}

/** A packet, its values, and for each value how many bytes of the frame it takes to be known. */
function randomPacket({ below, pick, bytes }) {
  const [src, dst, proto] = [pick(A, C), pick(B, C), pick(6, 17, 132, 1, 50)];
  const [srcPort, dstPort] = [pick(0, 53, 65535), pick(0, 53, 65535)];
  const body = [...pair(srcPort), ...pair(dstPort), ...bytes(below(9))];
  const offset = pick(0, 0, 0, 1 + below(8000));
  const isIpv6 = pick(true, false);
  const address = () => [pick(10, 200), ...Array(isIpv6 ? 13 : 1).fill(0), pick(0, 128), pick(1, 2)];
  const addresses = { src: address(), dst: address() };
  let packet, protoKnown;
  if (isIpv6) {
    const kinds = Array.from({ length: below(4) }, () => pick(0, 43, 44, 51, 60));
    const chain = [...kinds, ...(offset ? [44] : [])];
    const headers = chain.map((kind, index) => {
      const [next, units] = [chain[index + 1] ?? proto, below(3)];
      if (kind === 44)
        return [next, 0, ...pair((index < kinds.length ? 0 : offset << 3) | below(2)), ...bytes(4)];
      return [next, units, ...bytes(6 + units * (kind === 51 ? 4 : 8))];
    });
    packet = ipv6({ ...addresses, next: chain[0] ?? proto }, [...headers.flat(), ...body]);
    protoKnown = 54 + headers.slice(0, -1).flat().length + (headers.length && 8);
  } else {
    const fragment = pick(0, 0x2000, 0x4000) | offset;
    packet = ipv4({ ...addresses, proto, fragment, options: bytes(4 * pick(0, 0, 1, 10)) }, body);
    protoKnown = 34;
  }
  const type = isIpv6 ? 0x86dd : 0x0800;
  const [ipSrc, ipDst] = [addresses.src, addresses.dst].map((address) => formatIp(Uint8Array.from(address)));
  const frame = ethernet(type, packet, { from: src, to: dst });
  const hasPorts = offset === 0 && [6, 17, 132].includes(proto);
  const valuesAt = (length) => ({
    ...{ src, dst, type },
    ...(length >= (isIpv6 ? 54 : 34) && { ipSrc, ipDst }),
    ...(length >= protoKnown && { proto }),
    ...(hasPorts && length >= frame.length - body.length + 4 && { srcPort, dstPort }),
  });
  return { frame, valuesAt };
}

test('a packet cut at any length gives just the values that are whole in it', (t) => {
  const die = dice(1);
  for (let round = 0; round < 150; round++) {
    const { frame, valuesAt } = randomPacket(die);
    const lengths = Array.from({ length: frame.length - 13 }, (_, extra) => 14 + extra);
    const read = lengths.map((length) => decodePacket(frame.subarray(0, length)));
    t.is(JSON.stringify(read), JSON.stringify(lengths.map(valuesAt)));
  }
});

test("neither Ethernet's padding nor the next frame in the buffer is read as a header", (t) => {
  t.is(decodePacket(ethernet(0x0800, [...ipv4({ proto: 6 }, []), 0, 1, 0, 23])).dstPort, undefined);
  const die = dice(2);
  const { core } = rulesRig(
    'port dst-port=53 action=drop',
    'udp proto=17 action=drop',
    'to ip-dst=::/0 action=drop',
  );
  for (let round = 0; round < 2000; round++) {
    const { frame } = randomPacket(die);
    for (let count = 0; count < 3; count++)
      frame[14 + die.below(frame.length - 14)] = die.pick(0, 44, 255, die.below(256));
    const length = 14 + die.below(frame.length - 13);
    const ruleOf = (bytes) => core.forwarder.decide(core.port(1), bytes, 0, length).rule;
    if (ruleOf(frame) !== ruleOf(frame.slice(0, length))) t.fail(Buffer.from(frame).toString('hex'));
  }
});

const bitsOf = (text) => Array.from(parseIp(text), (byte) => byte.toString(2).padStart(8, '0')).join('');

function matches(match, values) {
  return Object.entries(match).every(([key, wanted]) => {
    if (!key.startsWith('ip') || values[key] === undefined) return values[key] === wanted;
    const [address, length] = wanted.split('/');
    const [a, b] = [bitsOf(address), bitsOf(values[key])];
    return a.length === b.length && a.slice(0, length) === b.slice(0, length);
  });
}

test('the table finds what a search of every rule finds, and says when the payload could matter', (t) => {
  const die = dice(3);
  const rig = rulesRig();
  const rules = new Map();
  const byHeader = new Map();
  const seen = { hits: 0, misses: 0, headerAlone: 0 };
  const arrival = () => {
    const { frame, valuesAt } = randomPacket(die);
    const length = die.pick(frame.length, frame.length, 14 + die.below(frame.length - 13));
    const [port, vlan] = die.pick([1, 1], [5, 1], [5, 2]);
    const cut = frame.subarray(0, length);
    const sent = port === 5 ? pushTag(cut, { tpid: 0x8100, vlan, top: 0 }) : cut;
    return { sent, values: { in: port, vlan, ...valuesAt(length) } };
  };
  for (let round = 0; round < 600; round++) {
    const name = `r${die.below(10)}`;
    rules.delete(name);
    byHeader.clear();
    rig.controller.send({ type: 'remove-rule', name });
    if (die.below(3) > 0) {
      const match = Object.fromEntries(Object.entries(arrival().values).filter(() => die.below(4) === 0));
      for (const key of ['ipSrc', 'ipDst'])
        if (match[key]) match[key] += `/${die.below(bitsOf(match[key]).length + 1)}`;
      rules.set(name, { name, match, priority: die.pick(0, 100, 65535) });
      rig.controller.send(addRule(name, 'normal', rules.get(name)));
    }
    const ordered = [...rules.values()].sort((a, b) => b.priority - a.priority);
    for (let count = 0; count < 20; count++) {
      const { sent, values } = arrival();
      const { rule, readPayload } = rig.core.forwarder.decide(rig.core.port(values.in), sent, 0, sent.length);
      const winner = ordered.find(({ match }) => matches(match, values))?.name;
      if (rule?.rule.name !== winner) t.fail(JSON.stringify({ ordered, values }));
      const header = [values.in, values.vlan, values.src, values.dst, values.type].join();
      const earlier = byHeader.get(header) ?? { winner, readPayload };
      if (earlier.winner !== winner && !(readPayload && earlier.readPayload))
        t.fail(`${header} may be cached`);
      byHeader.set(header, earlier);
      seen[winner ? 'hits' : 'misses']++;
      if (!readPayload) seen.headerAlone++;
    }
  }
  t.is(rig.controller.closed, undefined);
  for (const [what, count] of Object.entries(seen)) t.true(count > 1000, `${count} ${what}`);
});

test('a made-up packet has the headers that it was given', (t) => {
  for (const packet of [
    { src: A, dst: B, type: 0x0806 },
    { src: A, dst: B, type: 0x0800, ipSrc: '10.0.0.1', ipDst: '192.0.2.255', proto: 1 },
    { src: A, dst: B, type: 0x86dd, ipSrc: 'fd00::1:0', ipDst: '::', proto: 17, srcPort: 0, dstPort: 53 },
  ])
    t.deepEqual(decodePacket(encodePacket(packet)), packet);
  t.deepEqual([...parseIp('1:0::ffff:10.0.0.1')], [0, 1, 0, 0, 0, 0, 0, 0, 0, 0, 255, 255, 10, 0, 0, 1]);
  for (const text of ['10.0.0', '10.0.0.256', '010.0.0.1', '1::2::3', 'fe80::1%eth0', ''])
    t.is(parseIp(text), undefined);
});

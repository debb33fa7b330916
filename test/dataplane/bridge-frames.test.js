// What the dataplane takes for a bridge: that ends an edge port, and is kept for `show` and the next controller.
import test from 'ava';
import { loadProtocol } from '../../dist/controller/index.js';
import { MockDataplane } from '../../dist/sim/mock/index.js';
import { BRIDGE_GROUP, encodeEthernet, pushTag } from '../../dist/wire/index.js';
import { addressOf, hpdu, ieeeBpdu, ppdu } from '../controller/pstp/support.js';

const toBridges = (type) =>
  encodeEthernet({ destination: BRIDGE_GROUP, source: addressOf(9), type, payload: new Uint8Array(46) });
const tagged = (frame, vlan = 0) => pushTag(frame, { tpid: 0x8100, top: 7, vlan });

const FRAMES = {
  bpdu: ieeeBpdu(9),
  ppdu: ppdu(9, 0, 9),
  'tagged bpdu': tagged(ieeeBpdu(9)),
  hpdu: hpdu(9),
  lldp: toBridges(0x88cc),
  'tagged lldp': tagged(toBridges(0x88cc)),
  lacp: toBridges(0x8809),
  eapol: toBridges(0x888e),
  'short bpdu': ieeeBpdu(9).slice(0, 40),
  'short ppdu': ppdu(9, 0, 9).slice(0, 55),
  'bpdu in a vlan': tagged(ieeeBpdu(9), 5),
  unknown: toBridges(0x88b5),
};
const ALWAYS = ['bpdu', 'ppdu', 'tagged bpdu'];
const UNDECODABLE = ['short bpdu', 'short ppdu', 'bpdu in a vlan', 'unknown'];

/** The frames that count as a bridge. Each arrives twice, since `none` sends the first on. */
function counted(t, protocol, { detached = false } = {}) {
  return Object.keys(FRAMES).filter((name) => {
    const mock = new MockDataplane({ ports: [{ adminEdge: true }, {}] }).attach(protocol);
    if (detached) mock.detach();
    mock.receive(1, FRAMES[name]);
    mock.receive(1, FRAMES[name]);
    t.is(mock.snapshot().heard.length, mock.port(1).edge ? 0 : 1, name);
    return !mock.port(1).edge;
  });
}

const sending = (name, frames) => ({
  name,
  create: () => ({ handle: () => ({ commands: frames.map((frame) => ({ type: 'send', port: 2, frame })) }) }),
});

for (const name of ['pstp', 'stp', 'rstp', 'none']) {
  test(`under ${name}, only BPDUs and PPDUs count, and HPDUs if it sends them or has gone`, async (t) => {
    const protocol = await loadProtocol(name);
    t.deepEqual(counted(t, protocol), ['stp', 'rstp'].includes(name) ? ALWAYS : [...ALWAYS, 'hpdu']);
    t.deepEqual(counted(t, protocol, { detached: true }), [...ALWAYS, 'hpdu']);
  });
}

test("under somebody's own controller any format counts, even if it has a built-in's name", (t) => {
  for (const protocol of [sending('mine', []), sending('stp', [FRAMES.unknown])]) {
    t.deepEqual(counted(t, protocol), [...ALWAYS, 'hpdu', ...UNDECODABLE]);
  }
});

test('LLDP counts for a controller that sends it to the bridges', (t) => {
  const names = counted(t, sending('mine', [FRAMES.lldp]));
  t.deepEqual(names, [...ALWAYS, 'hpdu', 'lldp', 'tagged lldp', ...UNDECODABLE]);
});

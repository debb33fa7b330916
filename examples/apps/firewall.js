// A stateful firewall around one server. Others reach it by ping and on port 80, and answer the connections
// that it opens. If this controller dies, the rules stay, and no new connection opens.
//   treeswitch mn --topo single,3 --switch treeswitch,protocol=examples/apps/firewall.js
import { MAX_RULES, onTree } from 'treeswitch';
import { decodePacket, ETHER_TYPES, IP_PROTOCOLS } from 'treeswitch/wire';

const SERVER = '10.0.0.1';
const { icmp, tcp } = IP_PROTOCOLS;

const POLICY = [
  { name: 'ping', priority: 200, match: { proto: icmp }, action: 'normal' },
  { name: 'web-in', priority: 200, match: { ipDst: SERVER, proto: tcp, dstPort: 80 }, action: 'normal' },
  { name: 'web-out', priority: 200, match: { ipSrc: SERVER, proto: tcp, srcPort: 80 }, action: 'normal' },
  { name: 'other-in', priority: 110, match: { ipDst: SERVER }, action: 'drop' },
  { name: 'other-out', match: { ipSrc: SERVER }, action: 'controller' },
  // The server has IPv6 addresses too, which would be a way round.
  { name: 'no-ipv6', priority: 300, match: { type: ETHER_TYPES.ipv6 }, action: 'drop' },
];

function allow(proto, ipSrc, srcPort, ipDst, dstPort) {
  const name = `${proto}/${ipSrc}:${srcPort}>${ipDst}:${dstPort}`;
  const match = { proto, ipSrc, srcPort, ipDst, dstPort };
  return { name, priority: 200, match, action: 'normal', idleMs: 300_000 };
}

function create() {
  const names = new Set();
  const add = (rule) => {
    names.add(rule.name);
    return { type: 'add-rule', rule };
  };

  function open({ port, vlan, frame }) {
    const { proto, ipSrc, srcPort, ipDst, dstPort } = decodePacket(frame);
    if (srcPort === undefined || names.size > MAX_RULES / 2) return [];
    // A batch is applied in order, so the rule for the answer is there before the question leaves.
    return [
      add(allow(proto, ipSrc, srcPort, ipDst, dstPort)),
      add(allow(proto, ipDst, dstPort, ipSrc, srcPort)),
      { type: 'packet-out', frame, vlan, in: port },
    ];
  }

  return {
    handle(event) {
      if (event.type === 'packet') return open(event);
      if (event.type === 'expired') for (const name of event.names) names.delete(name);
      if (event.type !== 'snapshot') return [];
      for (const { name } of event.snapshot.rules) names.add(name);
      return POLICY.map(add);
    },
  };
}

export default await onTree('rstp', { name: 'firewall', create });

// Packets built byte by byte, so that no test of the parser leans on the product's own encoder.
import { statusOf } from '../../../dist/dataplane/core/status.js';
import { encodeEthernet } from '../../../dist/wire/index.js';
import { Rig } from '../rig.js';

export const [A, B, C] = ['0a', '0b', '0c'].map((last) => `02:00:00:00:00:${last}`);
export const pair = (number) => [number >> 8, number & 255];

export function ethernet(type, payload, { from = A, to = B } = {}) {
  return encodeEthernet({ destination: to, source: from, type, payload: Uint8Array.from(payload) });
}

export function ipv4({ src = [10, 0, 0, 1], dst = [10, 0, 0, 2], proto, fragment = 0, options = [] }, body) {
  const bytes = 20 + options.length;
  const start = [
    0x40 | (bytes / 4),
    0,
    ...pair(bytes + body.length),
    0,
    0,
    ...pair(fragment),
    64,
    proto,
    0,
    0,
  ];
  return [...start, ...src, ...dst, ...options, ...body];
}

export function ipv6({ src, dst, next }, body) {
  return [0x60, 0, 0, 0, ...pair(body.length), next, 64, ...src, ...dst, ...body];
}

export function udp(dstPort, { srcPort = 1024, ...options } = {}) {
  const body = [...pair(srcPort), ...pair(dstPort), 0, 8, 0, 0];
  return ethernet(0x0800, ipv4({ proto: 17, ...options }, body), options);
}

/** Access ports a, b and c in VLAN 1, x in VLAN 2, and trunks t and u: numbers 1 to 6. */
export function rulesRig(...rules) {
  const lines = [
    '1 tag=dot1q',
    'a 1',
    'b 1',
    'c 1',
    'x 2',
    't T',
    'u T',
    ...rules.map((rule) => `rule ${rule}`),
  ];
  const rig = Rig.forwarding(lines.join('\n'));
  rig.add = (line) => rig.core.configure({ type: 'add-rule', line });
  rig.rules = () => statusOf(rig.core, false, Infinity).rules;
  rig.names = () => rig.rules().map(({ name }) => name);
  rig.events = (type) => rig.controller.events.map(({ body }) => body).filter((body) => body.type === type);
  return rig;
}

export const addRule = (name, action, rest) => ({
  type: 'add-rule',
  rule: { name, match: {}, action, ...rest },
});

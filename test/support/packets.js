// Builds packets from the inside out, with no help from the product, as a sender would with and without offloads.
import { bytes } from './tap.js';

/** RFC 1071 the slow way, as a check on the fast one. */
export function plainSum(...pieces) {
  const all = Buffer.concat([...pieces, Buffer.alloc(1)]);
  let sum = 0;
  for (let at = 0; at + 1 < all.length; at += 2) sum += all.readUInt16BE(at);
  return sum === 0 ? 0 : sum % 0xffff || 0xffff;
}

export function offload({ flags = 0, kind = 0, headerLength = 0, segment = 0, start = 0, offset = 0 }) {
  return Buffer.concat([
    Buffer.of(flags, kind),
    Buffer.from(Uint16Array.of(headerLength, segment, start, offset).buffer),
  ]);
}

/** SCTP's checksum a bit at a time, in the order of its bytes on the wire. */
export function plainCrc(data) {
  let crc = 0xffffffff;
  for (const byte of data) {
    crc ^= byte;
    for (let bit = 0; bit < 8; bit++) crc = crc & 1 ? (crc >>> 1) ^ 0x82f63b78 : crc >>> 1;
  }
  return Buffer.of(~crc, ~crc >> 8, ~crc >> 16, ~crc >> 24);
}

const hex = (number, digits = 4) => (number % 16 ** digits).toString(16).padStart(digits, '0');
const join = (head, ...rest) => Buffer.concat([bytes(head), ...rest]);
const fitting = (length) => hex(length > 0xffff ? 0 : length);
const ADDRESSES = { 4: '0a000001 0a000002', 6: `fd${'00'.repeat(14)}01 fd${'00'.repeat(14)}02` };
const LAST_HOP = `fd${'00'.repeat(14)}09`;

/** IPv4's options, or IPv6's extension headers by number, each without its first byte. */
const OPTIONS = {
  none: { 4: '', 6: [] },
  padded: {
    4: '01010100',
    6: [
      [0, '00 0104 00000000'],
      [60, `01 010c ${'00'.repeat(12)}`],
    ],
  },
  routed: { 4: '830704 0a000009 00', 6: [[43, `02 0401 00000000 ${LAST_HOP}`]] },
};
export const IP_OPTIONS = Object.keys(OPTIONS);

/**
 * An IP packet around `content`, which is `{ protocol, data, checksumAt }`. With `checksumAt` a checksum is
 * written there, which is only the pseudo-header's sum if the packet is `unfinished`.
 */
function ip({ version, options = 'none' }, { protocol, data, checksumAt }, { index = 0, unfinished }) {
  if (checksumAt) {
    const source = ADDRESSES[version].split(' ')[0];
    const addresses =
      options === 'routed' ? source + { 4: '0a000009', 6: LAST_HOP }[version] : ADDRESSES[version];
    const pseudo = bytes(addresses + hex(protocol) + hex(data.length, 8));
    const sum = unfinished ? plainSum(pseudo) : 0xffff - plainSum(pseudo, data);
    data.writeUInt16BE(sum || (protocol === 17 ? 0xffff : 0), checksumAt);
  }
  if (version === 4) {
    const extra = bytes(OPTIONS[options][4]);
    const length = fitting(20 + extra.length + data.length);
    const start = `4${5 + extra.length / 4}00 ${length} ${hex(0xfffe + index)} 0000 40${hex(protocol, 2)} 0000`;
    const header = join(start + ADDRESSES[4], extra);
    header.writeUInt16BE(0xffff - plainSum(header), 10);
    return { type: '0800', protocol: 4, data: Buffer.concat([header, data]) };
  }
  const jumbo = data.length > 0xffff && options === 'none' ? [[0, `00 c204 ${hex(data.length + 8, 8)}`]] : [];
  for (const [number, rest] of [...jumbo, ...OPTIONS[options][6]].reverse()) {
    [protocol, data] = [number, join(hex(protocol, 2) + rest, data)];
  }
  return {
    type: '86dd',
    protocol: 41,
    data: join(`60000000 ${fitting(data.length)} ${hex(protocol, 2)}40 ${ADDRESSES[6]}`, data),
  };
}

const udp = (port, data, checksum = true) => ({
  protocol: 17,
  data: join(`1388 ${hex(port)} ${fitting(8 + data.length)} 0000`, data),
  checksumAt: checksum && 6,
});

function gre(key, type, inner, checksum) {
  const data = join(
    `${hex((checksum ? 0x8000 : 0) + (key ? 0x2000 : 0))} ${type} ${checksum ? '00000000' : ''} ${key}`,
    inner,
  );
  if (checksum) data.writeUInt16BE(0xffff - plainSum(data), 4);
  return { protocol: 47, data };
}

/** The addresses start as IP headers do. */
const ethernet = ({ type, data }, tags = '') => join(`450000000002 600000000001 ${tags} ${type}`, data);
const mpls = ({ data }) => join('00010040 00020140', data);

/** Each wraps an IP packet for another to carry. */
export const TUNNELS = {
  vxlan: (inner, checksum) => udp(4789, join('08000000 00000700', ethernet(inner)), checksum),
  taggedVxlan: (inner, checksum) =>
    udp(8472, join('08000000 00000700', ethernet(inner, '88a80005 81000006')), checksum),
  geneve: (inner, checksum) =>
    udp(6081, join('02006558 00000700 01028001 45004500', ethernet(inner)), checksum),
  fou: (inner, checksum) => udp(5555, inner.data, checksum),
  gue: (inner, checksum) => udp(6080, join(`00${hex(inner.protocol, 2)}0000`, inner.data), checksum),
  mplsInUdp: (inner, checksum) => udp(6635, mpls(inner), checksum),
  gre: (inner, checksum) => gre('', inner.type, inner.data, checksum),
  gretap: (inner, checksum) => gre('00000007', '6558', ethernet(inner, '81000006'), checksum),
  mplsInGre: (inner, checksum) => gre('', '8847', mpls(inner), checksum),
  ipInIp: ({ protocol, data }) => ({ protocol, data }),
  ethernetInIp: (inner) => ({ protocol: 143, data: ethernet(inner) }),
};

const TRANSPORTS = {
  tcp: (payload, { offset = 0, flags = 0x10 }) => ({
    protocol: 6,
    data: join(
      `1388 1389 ${hex(0xfffffc00 + offset, 8)} 00000001 80${hex(flags, 2)} 1000 00000000 0101080a 0000000100000002`,
      payload,
    ),
    checksumAt: 16,
  }),
  udp: (payload) => udp(5001, payload),
  sctp(payload, { unfinished }) {
    const data = join('1388 1389 00000007 00000000', payload);
    if (!unfinished) plainCrc(data).copy(data, 8);
    return { protocol: 132, data };
  },
  sctpInUdp: (payload, state) => udp(9899, TRANSPORTS.sctp(payload, state).data),
};
const TRANSPORT_BYTES = { tcp: 32, udp: 8, sctp: 12, sctpInUdp: 12 };

/**
 * A frame. `stack` has the `transport`, its IP `version` and `options`, the `tunnels` around it from the
 * inside out (`{ name, checksum, version, options }`), and whether it is `labelled` by MPLS. `state` has the
 * packet's `index` and `offset` in its burst, TCP's `flags`, and whether checksums are `unfinished`.
 */
export function buildFrame(stack, payload, state = {}) {
  const { transport, tunnels = [], labelled, addresses = 'ffffffffffff 020000000001' } = stack;
  let packet = ip(stack, TRANSPORTS[transport](payload, state), state);
  for (const tunnel of tunnels) packet = ip(tunnel, TUNNELS[tunnel.name](packet, tunnel.checksum), state);
  return labelled ? join(`${addresses} 8847`, mpls(packet)) : join(addresses + packet.type, packet.data);
}

/** The offload header and the frame that Linux hands over for `payload`. */
export function buildOffloaded(stack, payload, { kind, segment = 0, flags }) {
  const frame = buildFrame(stack, payload, { unfinished: true, flags });
  const start = frame.length - payload.length - TRANSPORT_BYTES[stack.transport];
  const offset = { tcp: 16, udp: 6 }[stack.transport] ?? 8;
  return [offload({ flags: 1, kind, segment, start, offset }), frame];
}

/** Bytes that do not repeat soon. */
export const patterned = (length) =>
  Buffer.alloc(
    length,
    Uint8Array.from({ length: 251 }, (_, index) => index * 7),
  );

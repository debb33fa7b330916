// The little of LLDP (IEEE 802.1AB) with which `fabric` finds its links.
import { read16, write16, writeHex } from './bytes.js';
import { BRIDGE_GROUP, ETHER_TYPE, HEADER_BYTES, MIN_FRAME_BYTES, newFrame, readMac } from './ethernet.js';

const TYPE_LLDP = 0x88cc;
const TLV = { end: 0, chassis: 1, port: 2, ttl: 3, name: 5, description: 6 } as const;
const CHASSIS_IS_MAC = 4;
const PORT_IS_LOCAL = 7;
const LENGTH_BITS = 9;
/** Tells a fabric's LLDP from that of hosts and other switches. */
const DESCRIPTION = 'treeswitch fabric';
const TTL_S = 3;

/** Who sent it. */
export interface Lldp {
  readonly name: string;
  readonly address: string;
  readonly port: number;
}

const [encoder, decoder] = [new TextEncoder(), new TextDecoder()];

/** It goes to the bridges' address, which a switch without a spanning tree passes on, as a cable would. */
export function encodeLldp(source: string, { name, address, port }: Lldp): Uint8Array {
  const chassis = Uint8Array.of(CHASSIS_IS_MAC, 0, 0, 0, 0, 0, 0);
  writeHex(chassis, 1, address);
  const tlvs = [
    [TLV.chassis, chassis],
    [TLV.port, Uint8Array.of(PORT_IS_LOCAL, ...encoder.encode(String(port)))],
    [TLV.ttl, Uint8Array.of(0, TTL_S)],
    [TLV.name, encoder.encode(name).subarray(0, 255)],
    [TLV.description, encoder.encode(DESCRIPTION)],
    [TLV.end, new Uint8Array(0)],
  ] as const;
  const length = tlvs.reduce((sum, [, value]) => sum + 2 + value.length, HEADER_BYTES);
  const frame = newFrame(BRIDGE_GROUP, source, TYPE_LLDP, Math.max(length, MIN_FRAME_BYTES));
  let at = HEADER_BYTES;
  for (const [type, value] of tlvs) {
    write16(frame, at, (type << LENGTH_BITS) | value.length);
    frame.set(value, at + 2);
    at += 2 + value.length;
  }
  return frame;
}

/** Undefined for any frame but a fabric's LLDP. */
export function decodeLldp(frame: Uint8Array): Lldp | undefined {
  if (frame.length < HEADER_BYTES || read16(frame, ETHER_TYPE) !== TYPE_LLDP) return undefined;
  const values = new Map<number, Uint8Array>();
  for (let at = HEADER_BYTES; at + 2 <= frame.length && !values.has(TLV.end);) {
    const header = read16(frame, at);
    const end = at + 2 + (header % 2 ** LENGTH_BITS);
    if (end > frame.length) return undefined;
    values.set(header >> LENGTH_BITS, frame.subarray(at + 2, end));
    at = end;
  }
  const chassis = values.get(TLV.chassis);
  const port = decoder.decode(values.get(TLV.port)?.subarray(1));
  if (decoder.decode(values.get(TLV.description)) !== DESCRIPTION) return undefined;
  if (chassis?.length !== 7 || !/^\d{1,5}$/.test(port)) return undefined;
  const name = decoder.decode(values.get(TLV.name)).replace(/\p{C}/gu, '?');
  return { name, address: readMac(chassis, 1), port: Number(port) };
}

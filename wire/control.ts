// Any frame that a bridge sends to other bridges.
import { type Bpdu, bpduKindOf, type ConfigBpdu, decodeBpdu, type RstBpdu } from './bpdu.js';
import { read16 } from './bytes.js';
import { ETHER_TYPE } from './ethernet.js';
import { decodeHpdu, type Hpdu } from './hpdu.js';
import { findBody } from './llc.js';
import { decodeLldp } from './lldp.js';
import { decodeMstBpdu, instanceOf, isMstBpdu, type MstBpdu } from './mst-bpdu.js';
import { decodePpdu, isPpdu, type Ppdu } from './ppdu.js';
import { decodeTag, TAG_BYTES } from './tag.js';
import { formatVector } from './vector.js';

export type ControlMessage = Hpdu | Ppdu | Bpdu;

/** The EtherTypes that hosts too may send to the bridges' address. */
const HOST_TYPES: readonly number[] = Object.values({
  lacp: 0x8809,
  eapol: 0x888e,
  lldp: 0x88cc,
  ecp: 0x8940,
});

/** Undefined for a malformed frame, and for other users of the reserved addresses, such as LLDP. */
export function decodeControl(frame: Uint8Array): ControlMessage | undefined {
  return decodeHpdu(frame) ?? decodePpdu(frame) ?? decodeBpdu(frame);
}

/** Whether it would decode as one. No bridge forwards these, so the sender is a neighbour. */
export function isBpduOrPpdu(frame: Uint8Array): boolean {
  const body = findBody(frame);
  return isPpdu(frame, body) || bpduKindOf(frame, body) !== undefined;
}

/** The EtherType or 802.3 length, behind a tag if there is one. */
export function typeOf(frame: Uint8Array): number {
  return read16(frame, ETHER_TYPE + (decodeTag(frame) ? TAG_BYTES : 0));
}

export function isHostProtocol(frame: Uint8Array): boolean {
  return HOST_TYPES.includes(typeOf(frame));
}

/** One line for people. */
export function describeControl(frame: Uint8Array): string {
  const mstBpdu = decodeMstBpdu(frame);
  if (mstBpdu && isMstBpdu(mstBpdu)) return describeMst(mstBpdu);
  const lldp = decodeLldp(frame);
  if (lldp) return `LLDP from port ${lldp.port} of ${lldp.name}`;
  const message = decodeControl(frame);
  switch (message?.kind) {
    case undefined:
      return `unknown control frame of ${frame.length} bytes`;
    case 'hpdu':
      return `HPDU from ${message.source}`;
    case 'ppdu':
      return `PPDU ${message.sequence}: ${formatVector(message.vector)}`;
    case 'tcn':
      return 'TCN BPDU';
    case 'config':
    case 'rst': {
      const title = message.kind === 'rst' ? `RST BPDU (${message.role})` : 'Configuration BPDU';
      return `${title}: ${describeClaim(message)}`;
    }
  }
}

function describeClaim(bpdu: ConfigBpdu | RstBpdu): string {
  const age = `age ${Number(bpdu.times.messageAgeS.toFixed(2))} s`;
  return [formatVector(bpdu.vector), age, ...flagWords(bpdu)].join(', ');
}

function describeMst(bpdu: MstBpdu): string {
  const { region, bridgeId, internalCost, remainingHops, instances } = bpdu.mst;
  return [
    `MST BPDU (${bpdu.role}): ${describeClaim(bpdu)}`,
    `region ${JSON.stringify(region.name)} revision ${region.revision}: bridge ${bridgeId} cost ${internalCost}, ${remainingHops} hops left`,
    ...instances.map((message) => {
      const title = `MSTI ${instanceOf(message)} (${message.role === 'unknown' ? 'master' : message.role})`;
      return [
        `${title}: root ${message.regionalRootId} cost ${message.internalCost}`,
        ...flagWords(message),
      ].join(', ');
    }),
  ].join('; ');
}

/** The flags that are set. */
export function flagWords(message: object): string[] {
  return Object.entries(message).flatMap(([flag, value]) =>
    value === true ? [flag.replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`)] : [],
  );
}

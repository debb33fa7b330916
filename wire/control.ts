// Any frame that a bridge sends to other bridges.
import { type Bpdu, decodeBpdu } from './bpdu.js';
import { decodeHpdu, type Hpdu } from './hpdu.js';
import { decodePpdu, type Ppdu } from './ppdu.js';
import { formatVector } from './vector.js';

export type ControlMessage = Hpdu | Ppdu | Bpdu;

/** Undefined for a malformed frame, and for other users of the reserved addresses, such as LLDP. */
export function decodeControl(frame: Uint8Array): ControlMessage | undefined {
  return decodeHpdu(frame) ?? decodePpdu(frame) ?? decodeBpdu(frame);
}

/** One line for people. */
export function describeControl(frame: Uint8Array): string {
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
      const flags = Object.entries(message).flatMap(([flag, value]) =>
        value === true ? [flag.replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`)] : [],
      );
      const title = message.kind === 'rst' ? `RST BPDU (${message.role})` : 'Configuration BPDU';
      const age = `age ${Number(message.times.messageAgeS.toFixed(2))} s`;
      return `${title}: ${[formatVector(message.vector), age, ...flags].join(', ')}`;
    }
  }
}

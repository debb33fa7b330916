// PSTP's spanning-tree message: a configuration BPDU with a sequence number, under protocol 0x0002.
import { read16, read32, write16, write32 } from './bytes.js';
import { BODY, findBody, newLlcFrame } from './llc.js';
import { readVector, type Vector, writeVector } from './vector.js';

const PROTOCOL = 0;
const TYPE = 3;
const SEQUENCE = 4;
const VECTOR = 9;
const MAX_AGE = 33;
const HELLO = 35;
const FORWARD_DELAY = 37;
const BODY_BYTES = 39;

const PROTOCOL_PSTP = 0x0002;
const TYPE_PPDU = 0x80;

/** The timers that every PPDU carries. Received ones are ignored: implementations differ on the unit. */
export const PPDU_TIMERS = { maxAgeS: 40, helloS: 2, forwardDelayS: 4 } as const;
export const PPDU_SEQUENCE_MODULUS = 100;

export interface Ppdu {
  readonly kind: 'ppdu';
  readonly sequence: number;
  readonly vector: Vector;
}

export function encodePpdu(source: string, { sequence, vector }: Omit<Ppdu, 'kind'>): Uint8Array {
  const frame = newLlcFrame(source, BODY_BYTES);
  write16(frame, BODY + PROTOCOL, PROTOCOL_PSTP);
  frame[BODY + TYPE] = TYPE_PPDU;
  write32(frame, BODY + SEQUENCE, sequence);
  writeVector(frame, BODY + VECTOR, vector);
  write16(frame, BODY + MAX_AGE, PPDU_TIMERS.maxAgeS * 256);
  write16(frame, BODY + HELLO, PPDU_TIMERS.helloS * 256);
  write16(frame, BODY + FORWARD_DELAY, PPDU_TIMERS.forwardDelayS * 256);
  return frame;
}

/** The 802.3 length is not checked, because implementations disagree on what it counts. */
export function isPpdu(frame: Uint8Array, body: number): boolean {
  if (body === 0 || frame.length < body + BODY_BYTES) return false;
  return read16(frame, body + PROTOCOL) === PROTOCOL_PSTP && frame[body + TYPE] === TYPE_PPDU;
}

export function decodePpdu(frame: Uint8Array): Ppdu | undefined {
  const body = findBody(frame);
  if (!isPpdu(frame, body)) return undefined;
  return {
    kind: 'ppdu',
    sequence: read32(frame, body + SEQUENCE) >>> 0,
    vector: readVector(frame, body + VECTOR),
  };
}

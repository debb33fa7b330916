// IEEE BPDUs: 802.1D-2004 clause 9.
import { read16, write16 } from './bytes.js';
import { MIN_FRAME_BYTES } from './ethernet.js';
import { BODY, findBody, LLC_BYTES, newLlcFrame } from './llc.js';
import { readVector, type Vector, writeVector } from './vector.js';

const PROTOCOL = 0;
const VERSION = 2;
const TYPE = 3;
const FLAGS = 4;
const VECTOR = 5;
const MESSAGE_AGE = 27;
const MAX_AGE = 29;
const HELLO = 31;
const FORWARD_DELAY = 33;

const KINDS = ['rst', 'config', 'tcn'] as const;
const BODY_BYTES = { tcn: 4, config: 35, rst: 36 } as const;
const TYPES = { tcn: 0x80, config: 0x00, rst: 0x02 } as const;
const RSTP_VERSION = 2;

const TOPOLOGY_CHANGE = 0x01;
const PROPOSAL = 0x02;
const ROLE_SHIFT = 2;
const LEARNING = 0x10;
const FORWARDING = 0x20;
const AGREEMENT = 0x40;
const TOPOLOGY_CHANGE_ACK = 0x80;

/** In the order of their codes. `alternate` stands for backup too. */
const ROLES = ['unknown', 'alternate', 'root', 'designated'] as const;

/** In seconds, to a 256th. */
export interface BpduTimes {
  readonly messageAgeS: number;
  readonly maxAgeS: number;
  readonly helloS: number;
  readonly forwardDelayS: number;
}

export interface TcnBpdu {
  readonly kind: 'tcn';
}

export interface ConfigBpdu {
  readonly kind: 'config';
  readonly vector: Vector;
  readonly times: BpduTimes;
  readonly topologyChange: boolean;
  readonly topologyChangeAck: boolean;
}

/** What a port says of itself in one tree. */
export interface BpduFlags {
  readonly topologyChange: boolean;
  readonly role: (typeof ROLES)[number];
  readonly proposal: boolean;
  readonly agreement: boolean;
  readonly learning: boolean;
  readonly forwarding: boolean;
}

export interface RstBpdu extends BpduFlags {
  readonly kind: 'rst';
  readonly vector: Vector;
  readonly times: BpduTimes;
}

export type Bpdu = TcnBpdu | ConfigBpdu | RstBpdu;

/** A whole frame, padded to Ethernet's minimum. */
export function encodeBpdu(source: string, bpdu: Bpdu): Uint8Array {
  const frame = newLlcFrame(source, BODY_BYTES[bpdu.kind], MIN_FRAME_BYTES);
  writeBpdu(frame, bpdu);
  return frame;
}

export function writeBpdu(frame: Uint8Array, bpdu: Bpdu): void {
  frame[BODY + TYPE] = TYPES[bpdu.kind];
  if (bpdu.kind === 'tcn') return;
  frame[BODY + VERSION] = bpdu.kind === 'rst' ? RSTP_VERSION : 0;
  frame[BODY + FLAGS] = bpdu.kind === 'rst' ? flagsOf(bpdu) : configFlagsOf(bpdu);
  writeVector(frame, BODY + VECTOR, bpdu.vector);
  writeTime(frame, BODY + MESSAGE_AGE, bpdu.times.messageAgeS);
  writeTime(frame, BODY + MAX_AGE, bpdu.times.maxAgeS);
  writeTime(frame, BODY + HELLO, bpdu.times.helloS);
  writeTime(frame, BODY + FORWARD_DELAY, bpdu.times.forwardDelayS);
}

/** How many bytes of BPDU there are at `body`, without padding: 0 if it is of another protocol. */
export function bodyBytesOf(frame: Uint8Array, body: number): number {
  if (body === 0 || read16(frame, body + PROTOCOL) !== 0) return 0;
  const declaredBytes = read16(frame, body - LLC_BYTES - 2) - LLC_BYTES;
  return Math.min(declaredBytes, frame.length - body);
}

/** Checks the form as 9.3.4 does, and leaves the age to the protocol. An MST BPDU reads as an RST BPDU. */
export function bpduKindOf(frame: Uint8Array, body: number): Bpdu['kind'] | undefined {
  const type = frame[body + TYPE];
  const kind = KINDS.find((each) => TYPES[each] === type);
  return kind && bodyBytesOf(frame, body) >= BODY_BYTES[kind] ? kind : undefined;
}

export function decodeBpdu(frame: Uint8Array): Bpdu | undefined {
  const body = findBody(frame);
  const kind = bpduKindOf(frame, body);
  if (kind === undefined) return undefined;
  if (kind === 'tcn') return { kind };
  if (kind === 'rst') return readRst(frame, body);
  const flags = frame[body + FLAGS]!;
  return {
    kind,
    vector: readVector(frame, body + VECTOR),
    times: readTimes(frame, body),
    topologyChange: (flags & TOPOLOGY_CHANGE) !== 0,
    topologyChangeAck: (flags & TOPOLOGY_CHANGE_ACK) !== 0,
  };
}

export function readRst(frame: Uint8Array, body: number): RstBpdu {
  const vector = readVector(frame, body + VECTOR);
  return { kind: 'rst', vector, times: readTimes(frame, body), ...readFlags(frame[body + FLAGS]!) };
}

/** 9.2.9: an RST BPDU with an unknown role counts as a Configuration BPDU. */
export function conveysDesignated(bpdu: Bpdu): boolean {
  return (
    bpdu.kind === 'config' || (bpdu.kind === 'rst' && (bpdu.role === 'designated' || bpdu.role === 'unknown'))
  );
}

export function readFlags(flags: number): BpduFlags {
  return {
    topologyChange: (flags & TOPOLOGY_CHANGE) !== 0,
    role: ROLES[(flags >> ROLE_SHIFT) & 3]!,
    proposal: (flags & PROPOSAL) !== 0,
    agreement: (flags & AGREEMENT) !== 0,
    learning: (flags & LEARNING) !== 0,
    forwarding: (flags & FORWARDING) !== 0,
  };
}

export function flagsOf(flags: BpduFlags): number {
  return (
    (flags.topologyChange ? TOPOLOGY_CHANGE : 0) |
    (flags.proposal ? PROPOSAL : 0) |
    (ROLES.indexOf(flags.role) << ROLE_SHIFT) |
    (flags.learning ? LEARNING : 0) |
    (flags.forwarding ? FORWARDING : 0) |
    (flags.agreement ? AGREEMENT : 0)
  );
}

function configFlagsOf({ topologyChange, topologyChangeAck }: ConfigBpdu): number {
  return (topologyChange ? TOPOLOGY_CHANGE : 0) | (topologyChangeAck ? TOPOLOGY_CHANGE_ACK : 0);
}

function readTimes(frame: Uint8Array, body: number): BpduTimes {
  return {
    messageAgeS: read16(frame, body + MESSAGE_AGE) / 256,
    maxAgeS: read16(frame, body + MAX_AGE) / 256,
    helloS: read16(frame, body + HELLO) / 256,
    forwardDelayS: read16(frame, body + FORWARD_DELAY) / 256,
  };
}

function writeTime(frame: Uint8Array, at: number, seconds: number): void {
  write16(frame, at, Math.min(Math.round(seconds * 256), 0xffff));
}

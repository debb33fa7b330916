// The offload header (struct virtio_net_hdr) that stands before every frame in a batch. Hosts hand
// over unfinished checksums and 64 KB super-frames, and this is how the kernel says so.
import { write16 } from '../../../wire/bytes.js';
import { LITTLE_ENDIAN } from '../byte-order.js';
import { crc32c, finishSum } from './checksum.js';
import { SCTP, TCP, UDP } from './headers.js';

export const OFFLOAD_BYTES = 10;

// From the frame's start, so all are negative.
const FLAGS = -10;
const SEGMENTATION = -9;
const HEADER_LENGTH = -8;
const SEGMENT_BYTES = -6;
const CHECKSUM_START = -4;
const CHECKSUM_OFFSET = -2;

const NEEDS_CHECKSUM = 0x01;

export const NOT_SEGMENTED = 0;
export const SEGMENT_TCP4 = 1;
/** One UDP datagram, to be cut into IP fragments: UFO. */
export const FRAGMENT_UDP = 3;
export const SEGMENT_TCP6 = 4;
export const SEGMENT_UDP = 5;
/** The addon's own mark for a super-frame that the kernel has no header for. Its other fields are 0. */
export const UNDESCRIBED = 0x7f;
/** Added to TCP's kinds: the CWR flag is for the first segment alone. Under accurate ECN it is part of a counter. */
export const CLASSIC_ECN = 0x80;

/** Bytes, and a view of the same memory for wider reads. */
export interface Memory {
  readonly bytes: Uint8Array;
  readonly view: DataView;
  /** `sumBytes` for a long stretch. */
  sumPayload(at: number, length: number): number;
}

export function segmentationOf({ bytes }: Memory, at: number): number {
  return bytes[at + SEGMENTATION]! & ~CLASSIC_ECN;
}

export function hasClassicEcn({ bytes }: Memory, at: number): boolean {
  return (bytes[at + SEGMENTATION]! & CLASSIC_ECN) !== 0;
}

export function segmentBytesOf({ view }: Memory, at: number): number {
  return view.getUint16(at + SEGMENT_BYTES, LITTLE_ENDIAN);
}

/** Where in the frame the unfinished checksum's data starts, or 0 if none is unfinished. */
export function checksumStartOf({ bytes, view }: Memory, at: number): number {
  return bytes[at + FLAGS]! & NEEDS_CHECKSUM ? view.getUint16(at + CHECKSUM_START, LITTLE_ENDIAN) : 0;
}

/** The header does not say that a checksum is SCTP's CRC, but no other protocol keeps one in that place. */
export function needsCrc({ view }: Memory, at: number): boolean {
  return view.getUint16(at + CHECKSUM_OFFSET, LITTLE_ENDIAN) === SCTP.checksum;
}

export function hasOffload(memory: Memory, at: number): boolean {
  return segmentationOf(memory, at) !== NOT_SEGMENTED || checksumStartOf(memory, at) !== 0;
}

/** Marks a TCP or UDP frame as to be cut into segments. `transport` and `payload` count from its start. */
export function markSuperFrame(
  { bytes, view }: Memory,
  at: number,
  kind: number,
  transport: number,
  payload: number,
  segmentBytes: number,
): void {
  bytes[at + FLAGS] = NEEDS_CHECKSUM;
  bytes[at + SEGMENTATION] = kind;
  view.setUint16(at + HEADER_LENGTH, payload, LITTLE_ENDIAN);
  view.setUint16(at + SEGMENT_BYTES, segmentBytes, LITTLE_ENDIAN);
  view.setUint16(at + CHECKSUM_START, transport, LITTLE_ENDIAN);
  view.setUint16(at + CHECKSUM_OFFSET, kind === SEGMENT_UDP ? UDP.checksum : TCP.checksum, LITTLE_ENDIAN);
}

/** Follows a tag of `delta` bytes being pushed onto the frame at `at`, or popped off it. */
export function shiftOffload(memory: Memory, at: number, delta: number): void {
  const { view } = memory;
  const headerLength = view.getUint16(at + HEADER_LENGTH, LITTLE_ENDIAN);
  if (headerLength !== 0) view.setUint16(at + HEADER_LENGTH, headerLength + delta, LITTLE_ENDIAN);
  const start = checksumStartOf(memory, at);
  if (start !== 0) view.setUint16(at + CHECKSUM_START, start + delta, LITTLE_ENDIAN);
}

/** Does what a network card would: completes an unfinished checksum in place. False if it cannot be done. */
export function finishChecksum(memory: Memory, at: number, length: number): boolean {
  const { bytes, view } = memory;
  const start = checksumStartOf(memory, at);
  if (start === 0) return true;
  const offset = view.getUint16(at + CHECKSUM_OFFSET, LITTLE_ENDIAN);
  const field = at + start + offset;
  if (needsCrc(memory, at)) {
    if (start + SCTP.bytes > length) return false;
    view.setInt32(field, 0);
    view.setInt32(field, crc32c(bytes, at + start, length - start), true);
  } else {
    if (start + offset + 2 > length) return false;
    // The field holds the pseudo-header's sum already.
    write16(bytes, field, finishSum(memory.sumPayload(at + start, length - start)) || 0xffff);
  }
  bytes.fill(0, at - OFFLOAD_BYTES, at);
  return true;
}

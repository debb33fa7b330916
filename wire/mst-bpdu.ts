// MST BPDUs: 802.1Q clause 14. One is an RST BPDU, then its sender's region, then a message for each instance.
import {
  type Bpdu,
  type BpduFlags,
  bodyBytesOf,
  flagsOf,
  readFlags,
  readRst,
  type RstBpdu,
  writeBpdu,
} from './bpdu.js';
import { read16, read32, toHex, write16, write32, writeHex } from './bytes.js';
import { BODY, findBody, newLlcFrame } from './llc.js';
import { readBridgeId } from './vector.js';

export const MAX_INSTANCES = 64;
export const MAX_REGION_NAME_BYTES = 32;

const VERSION = 2;
const TYPE = 3;
const VERSION_1_LENGTH = 35;
const VERSION_3_LENGTH = 36;
/** What the version 3 length counts starts here. */
const FORMAT = 38;
const NAME = 39;
const REVISION = 71;
const DIGEST = 73;
const INTERNAL_COST = 89;
const BRIDGE_ID = 93;
const REMAINING_HOPS = 101;
const MESSAGES = 102;

// Within an instance's message.
const FLAGS = 0;
const REGIONAL_ROOT_ID = 1;
const COST = 9;
const BRIDGE_PRIORITY = 13;
const PORT_PRIORITY = 14;
const HOPS = 15;
const MESSAGE_BYTES = 16;

const MSTP_VERSION = 3;
const TYPE_RST = 0x02;
const MASTER = 0x80;
const NAMES = new TextDecoder('utf-8', { ignoreBOM: true });

/** The MST configuration identifier. Bridges are in one region if all of it is equal. */
export interface RegionId {
  /** Always 0 so far. */
  readonly format: number;
  readonly name: string;
  readonly revision: number;
  /** Of the table from VLANs to instances, in hex. */
  readonly digest: string;
}

/** A master port's role has the code of `unknown`. */
export interface MstiMessage extends BpduFlags {
  /** Its low 12 bits of priority are the instance's number. */
  readonly regionalRootId: string;
  readonly internalCost: number;
  /** 0 to 61440, in steps of 4096. */
  readonly bridgePriority: number;
  /** 0 to 240, in steps of 16. */
  readonly portPriority: number;
  readonly remainingHops: number;
  /** The way out of the region lies through the sender. */
  readonly master: boolean;
}

/** In `vector`, the cost is the external one, and `bridgeId` the regional root's: from outside, a region is one bridge. */
export interface MstBpdu extends RstBpdu {
  readonly mst: {
    readonly region: RegionId;
    readonly internalCost: number;
    /** The sender's own. */
    readonly bridgeId: string;
    readonly remainingHops: number;
    readonly instances: readonly MstiMessage[];
  };
}

export function isMstBpdu(bpdu: Bpdu): bpdu is MstBpdu {
  return 'mst' in bpdu;
}

export function instanceOf({ regionalRootId }: MstiMessage): number {
  return parseInt(regionalRootId.slice(1, 4), 16);
}

export function encodeMstBpdu(source: string, bpdu: MstBpdu): Uint8Array {
  const { region, internalCost, bridgeId, remainingHops, instances } = bpdu.mst;
  const bodyBytes = MESSAGES + instances.length * MESSAGE_BYTES;
  const frame = newLlcFrame(source, bodyBytes);
  writeBpdu(frame, bpdu);
  const body = frame.subarray(BODY);
  body[VERSION] = MSTP_VERSION;
  write16(body, VERSION_3_LENGTH, bodyBytes - FORMAT);
  body[FORMAT] = region.format;
  new TextEncoder().encodeInto(region.name, body.subarray(NAME, REVISION));
  write16(body, REVISION, region.revision);
  writeHex(body, DIGEST, region.digest);
  write32(body, INTERNAL_COST, internalCost);
  writeHex(body, BRIDGE_ID, bridgeId);
  body[REMAINING_HOPS] = remainingHops;
  for (const [index, message] of instances.entries())
    writeMessage(body, MESSAGES + index * MESSAGE_BYTES, message);
  return frame;
}

/**
 * Reads a BPDU of version 3 or later as 14.4 says, and nothing else. One whose MST part is cut short, or
 * whose lengths are wrong, is an RST BPDU. Bytes past the version 3 length belong to later versions.
 */
export function decodeMstBpdu(frame: Uint8Array): MstBpdu | RstBpdu | undefined {
  const at = findBody(frame);
  if (at === 0 || frame[at + VERSION]! < MSTP_VERSION || frame[at + TYPE] !== TYPE_RST) return undefined;
  const bytes = bodyBytesOf(frame, at);
  if (bytes < VERSION_1_LENGTH) return undefined;
  const body = frame.subarray(at, at + bytes);
  const bpdu = readRst(frame, at);
  if (body.length < MESSAGES || body[VERSION_1_LENGTH] !== 0) return bpdu;
  const end = FORMAT + read16(body, VERSION_3_LENGTH);
  const count = (end - MESSAGES) / MESSAGE_BYTES;
  if (!Number.isInteger(count) || count < 0 || count > MAX_INSTANCES || end > body.length) return bpdu;
  const region = {
    format: body[FORMAT]!,
    name: NAMES.decode(body.subarray(NAME, REVISION)).replace(/\0+$/, ''),
    revision: read16(body, REVISION),
    digest: toHex(body, DIGEST, INTERNAL_COST - DIGEST),
  };
  const mst = {
    region,
    internalCost: read32(body, INTERNAL_COST) >>> 0,
    bridgeId: readBridgeId(body, BRIDGE_ID),
    remainingHops: body[REMAINING_HOPS]!,
    instances: Array.from({ length: count }, (_, index) =>
      readMessage(body, MESSAGES + index * MESSAGE_BYTES),
    ),
  };
  return Object.assign(bpdu, { mst });
}

function writeMessage(bytes: Uint8Array, at: number, message: MstiMessage): void {
  bytes[at + FLAGS] = flagsOf(message) | (message.master ? MASTER : 0);
  writeHex(bytes, at + REGIONAL_ROOT_ID, message.regionalRootId);
  write32(bytes, at + COST, message.internalCost);
  bytes[at + BRIDGE_PRIORITY] = message.bridgePriority >> 8;
  bytes[at + PORT_PRIORITY] = message.portPriority;
  bytes[at + HOPS] = message.remainingHops;
}

function readMessage(bytes: Uint8Array, at: number): MstiMessage {
  return {
    master: (bytes[at + FLAGS]! & MASTER) !== 0,
    regionalRootId: readBridgeId(bytes, at + REGIONAL_ROOT_ID),
    internalCost: read32(bytes, at + COST) >>> 0,
    bridgePriority: (bytes[at + BRIDGE_PRIORITY]! & 0xf0) << 8,
    portPriority: bytes[at + PORT_PRIORITY]! & 0xf0,
    remainingHops: bytes[at + HOPS]!,
    ...readFlags(bytes[at + FLAGS]!),
  };
}

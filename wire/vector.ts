// Bridge IDs, port IDs, and the 22 bytes that PPDUs and BPDUs have in common.
import { read16, read32, toHex, write16, write32, writeHex } from './bytes.js';

const ROOT_ID = 0;
const ROOT_PATH_COST = 8;
const BRIDGE_ID = 12;
const PORT_ID = 20;

/** What a designated port says of itself. Bridge IDs are written `000a.defec8ed0102`. */
export interface Vector {
  readonly rootId: string;
  readonly rootPathCost: number;
  readonly bridgeId: string;
  readonly portId: number;
}

export function bridgeIdOf(priority: number, address: string): string {
  return `${hex16(priority)}.${address.replaceAll(':', '')}`;
}

/** Whether two bridge IDs name one bridge, whatever its priority was at the time. */
export function sameBridge(a: string, b: string): boolean {
  return a === b || a.endsWith(b.slice(5));
}

/** A port ID from a priority (0 to 240, in steps of 16) and a port number. */
export function portIdOf(priority: number, number: number): number {
  return (priority << 8) | number;
}

export function portNumberOf(portId: number): number {
  return portId & 0x0fff;
}

export function formatPortId(portId: number): string {
  return hex16(portId);
}

export function formatVector({ rootId, rootPathCost, bridgeId, portId }: Vector): string {
  return `root ${rootId} cost ${rootPathCost} from ${bridgeId} port ${formatPortId(portId)}`;
}

export function readVector(bytes: Uint8Array, at: number): Vector {
  return {
    rootId: readBridgeId(bytes, at + ROOT_ID),
    rootPathCost: read32(bytes, at + ROOT_PATH_COST) >>> 0,
    bridgeId: readBridgeId(bytes, at + BRIDGE_ID),
    portId: read16(bytes, at + PORT_ID),
  };
}

export function writeVector(bytes: Uint8Array, at: number, vector: Vector): void {
  writeHex(bytes, at + ROOT_ID, vector.rootId);
  write32(bytes, at + ROOT_PATH_COST, vector.rootPathCost);
  writeHex(bytes, at + BRIDGE_ID, vector.bridgeId);
  write16(bytes, at + PORT_ID, vector.portId);
}

export function readBridgeId(bytes: Uint8Array, at: number): string {
  return `${toHex(bytes, at, 2)}.${toHex(bytes, at + 2, 6)}`;
}

function hex16(value: number): string {
  return value.toString(16).padStart(4, '0');
}

// The contract's gRPC service, and its errors in both directions.
import { loadSync } from '@grpc/proto-loader';
import { type ErrorCode, messageOf, STATUS_CODES, TreeswitchError } from './error.js';
import type { DataplaneDefinition } from './generated/treeswitch/v1/Dataplane.js';
import { packagePath } from './package-root.js';

export const PROTO_PATH = packagePath('proto/treeswitch/v1/treeswitch.proto');

// The options are the ones that the types were generated with.
const definitions = loadSync(PROTO_PATH, { longs: Number, enums: String, defaults: true, oneofs: true });
export const DATAPLANE_SERVICE = definitions['treeswitch.v1.Dataplane'] as unknown as DataplaneDefinition;

export interface GrpcStatus {
  readonly code: number;
  readonly details: string;
}

export function toGrpcStatus(thrown: unknown): GrpcStatus {
  const code = thrown instanceof TreeswitchError ? thrown.code : 'internal';
  // The status travels in an HTTP/2 trailer, which has a size limit.
  return { code: STATUS_CODES[code], details: messageOf(thrown).slice(0, 1000).toWellFormed() };
}

export function fromGrpcStatus({ code, details }: GrpcStatus): TreeswitchError {
  const known = Object.entries(STATUS_CODES).find(([, number]) => number === code);
  return new TreeswitchError(details, (known?.[0] as ErrorCode | undefined) ?? 'unavailable');
}

// The contract's gRPC service, and its errors in both directions.
import { readFileSync } from 'node:fs';
import protobuf from 'protobufjs';
import { type ErrorCode, messageOf, STATUS_CODES, TreeswitchError } from '../base/error.js';
import type { DataplaneDefinition } from '../proto/generated/treeswitch/v1/Dataplane.js';
import { packagePath } from '../base/package-root.js';

const SERVICE_NAME = 'treeswitch.v1.Dataplane';
/** The options that the types were generated with. */
const AS_OBJECT = { longs: Number, enums: String, defaults: true, oneofs: true };

// proto-loader would do the same, but also builds reflection descriptors, which slows every start.
const { root } = protobuf.parse(readFileSync(packagePath('proto/treeswitch/v1/treeswitch.proto'), 'utf8'));

export function codecOf(typeName: string): [(message: object) => Buffer, (bytes: Buffer) => object] {
  const type = root.lookupService(SERVICE_NAME).lookupType(typeName);
  return [
    (message) => type.encode(type.fromObject(message)).finish() as Buffer,
    (bytes) => type.toObject(type.decode(bytes), AS_OBJECT),
  ];
}

function definitionOf(method: protobuf.Method): object {
  const [requestSerialize, requestDeserialize] = codecOf(method.requestType);
  const [responseSerialize, responseDeserialize] = codecOf(method.responseType);
  return {
    path: `/${SERVICE_NAME}/${method.name}`,
    originalName: method.name.replace(/^./, (first) => first.toLowerCase()),
    requestStream: method.requestStream === true,
    responseStream: method.responseStream === true,
    requestSerialize,
    requestDeserialize,
    responseSerialize,
    responseDeserialize,
  };
}

export const DATAPLANE_SERVICE = Object.fromEntries(
  root.lookupService(SERVICE_NAME).methodsArray.map((method) => [method.name, definitionOf(method)]),
) as unknown as DataplaneDefinition;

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

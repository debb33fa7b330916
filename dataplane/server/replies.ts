// Long replies, encoded a few list items at a time. Protobuf reads messages that follow each other as one, with
// their lists joined, so the reader sees no difference.
import protobuf from 'protobufjs';
import { Semaphore } from '../../base/semaphore.js';
import type { StatusRequest__Output } from '../../proto/generated/treeswitch/v1/StatusRequest.js';
import type { Event, Snapshot, TraceResult } from '../../proto/model.js';
import { encodeEvent } from '../../rpc/attach-messages.js';
import { encodeRule } from '../../rpc/rule-messages.js';
import { codecOf, DATAPLANE_SERVICE } from '../../rpc/service.js';
import { encodePortStatus, encodeStatus } from '../../rpc/status-messages.js';
import type { LiveSwitch } from '../live-switch.js';
import { inBackground, type Job } from './background.js';

const ITEMS_PER_PIECE = 16;
/** The key of Event.snapshot: its field number, and the wire type of a message. */
const SNAPSHOT_KEY = (2 << 3) | 2;

/** A copy of a full MAC or rule table takes megabytes, so the process works on one at a time. */
const tables = new Semaphore(1);

/** A switch's encoded status, taken after the call. Those who ask alike before it is taken share it. */
export function statusReader(live: LiveSwitch): (request: StatusRequest__Output) => Promise<Buffer> {
  const waiting = new Map<string, Promise<Buffer>>();
  function* take(key: string, { macTable, maxRules }: StatusRequest__Output): Job<Buffer> {
    waiting.delete(key);
    const encode = DATAPLANE_SERVICE.GetStatus.responseSerialize;
    const status = live.status(false);
    const entries = macTable ? live.macEntries() : [];
    yield;
    return yield* joined([
      encode(encodeStatus({ ...status, ports: [] })),
      ...(yield* inPieces(status.ports, (ports) => encode({ ports: ports.map(encodePortStatus) }))),
      ...(yield* inPieces(entries, (macTable) => encode({ macTable }))),
      ...(yield* inPieces(live.rules(maxRules), (rules) => encode({ rules }))),
    ]);
  }
  return (request) => {
    const key = `${request.macTable} ${request.maxRules}`;
    const start = (): Promise<Buffer> => inBackground(take(key, request));
    if (!waiting.has(key))
      waiting.set(key, request.macTable || request.maxRules ? tables.run(start) : start());
    return waiting.get(key)!;
  };
}

export function* encodeTrace({ egress, ...result }: TraceResult): Job<Buffer> {
  const encode = DATAPLANE_SERVICE.Trace.responseSerialize;
  return yield* joined([encode(result), ...(yield* inPieces(egress, (egress) => encode({ egress })))]);
}

/** Undefined for a snapshot that is short enough to be encoded at once. */
export function encodeLongSnapshot({ sequence, body }: Event): Promise<Buffer> | undefined {
  if (body.type !== 'snapshot' || (body.snapshot.rules?.length ?? 0) <= ITEMS_PER_PIECE) return undefined;
  return inBackground(encodeSnapshot(sequence, body.snapshot));
}

// Not every library joins the lists inside a repeated inner message, so the snapshot is one field of many pieces.
function* encodeSnapshot(sequence: number, { rules = [], ...snapshot }: Snapshot): Job<Buffer> {
  const [encode] = codecOf('Snapshot');
  const pieces = [
    encode(encodeEvent({ sequence, body: { type: 'snapshot', snapshot } }).snapshot!),
    ...(yield* inPieces(rules, (some) => encode({ rules: some.map(encodeRule) }))),
  ];
  const length = pieces.reduce((bytes, piece) => bytes + piece.length, 0);
  const key = protobuf.Writer.create().uint32(SNAPSHOT_KEY).uint32(length).finish();
  return yield* joined([
    DATAPLANE_SERVICE.Attach.responseSerialize({ sequence }),
    Buffer.from(key),
    ...pieces,
  ]);
}

/** An undefined item is only a chance to pause. */
function* inPieces<Item>(
  items: Iterable<Item | undefined>,
  encode: (items: Item[]) => Buffer,
): Job<Buffer[]> {
  const pieces: Buffer[] = [];
  const batch: Item[] = [];
  for (const item of items) {
    if (item === undefined) yield;
    else if (batch.push(item) === ITEMS_PER_PIECE) yield pieces.push(encode(batch.splice(0)));
  }
  return [...pieces, encode(batch)];
}

function* joined(pieces: readonly Buffer[]): Job<Buffer> {
  const whole = Buffer.allocUnsafe(pieces.reduce((bytes, piece) => bytes + piece.length, 0));
  let at = 0;
  for (const piece of pieces) yield (at += piece.copy(whole, at));
  return whole;
}

// Long replies, encoded a few list items at a time. Protobuf reads messages that follow each other as one, with
// their lists joined, so the reader sees no difference.
import { Semaphore } from '../../base/semaphore.js';
import type { TraceResult } from '../../proto/model.js';
import { DATAPLANE_SERVICE } from '../../rpc/service.js';
import { encodePortStatus, encodeStatus } from '../../rpc/status-messages.js';
import type { LiveSwitch } from '../live-switch.js';
import { inBackground, type Job } from './background.js';

const ITEMS_PER_PIECE = 16;

/** A copy of a full MAC table takes megabytes, so the process works on one at a time. */
const macTables = new Semaphore(1);

/** A switch's encoded status, taken after the call. Those who ask before it is taken share it. */
export function statusReader(live: LiveSwitch, withMacTable: boolean): () => Promise<Buffer> {
  let next: Promise<Buffer> | undefined;
  function* take(): Job<Buffer> {
    next = undefined;
    const encode = DATAPLANE_SERVICE.GetStatus.responseSerialize;
    const status = live.status(false);
    const entries = withMacTable ? live.macEntries() : [];
    yield;
    return yield* joined([
      encode(encodeStatus({ ...status, ports: [] })),
      ...(yield* inPieces(status.ports, (ports) => encode({ ports: ports.map(encodePortStatus) }))),
      ...(yield* inPieces(entries, (macTable) => encode({ macTable }))),
    ]);
  }
  const start = (): Promise<Buffer> => inBackground(take());
  return () => (next ??= withMacTable ? macTables.run(start) : start());
}

export function* encodeTrace({ egress, ...result }: TraceResult): Job<Buffer> {
  const encode = DATAPLANE_SERVICE.Trace.responseSerialize;
  return yield* joined([encode(result), ...(yield* inPieces(egress, (egress) => encode({ egress })))]);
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

// The thread that owns a controller's program. `handle` is synchronous, so the main thread sleeps while the
// program thinks, and something else has to read its pipes, time it and see it die.
import { type MessagePort, workerData } from 'node:worker_threads';
import { readLines } from '../../../base/lines.js';
import { spawnGroup } from '../../../base/process-group.js';

const ANSWER_S = 10;
const MAX_ANSWER_LENGTH = 32 * 2 ** 20;
const MAX_LOG_LENGTH = 2000;
/** For each event, or each second without one. */
const MAX_LOG_LINES = 200;
const LAST_LINES = 20;

export interface RelayData {
  readonly path: string;
  readonly env: NodeJS.ProcessEnv;
  /** Takes a line for the program, or null to end it. */
  readonly port: MessagePort;
  /** Counts the messages to the main thread, which waits on it. */
  readonly posted: Int32Array;
}

/** The last is one `ended`. */
export type RelayMessage =
  | { readonly type: 'answer' | 'log'; readonly line: string }
  | { readonly type: 'ended'; readonly how: string; readonly lastLines: readonly string[] };

const { path, env, port, posted } = workerData as RelayData;
const group = spawnGroup(path, [], { env });
const lastLines: string[] = [];
let fault: string | undefined;
/** Undefined while no answer is due. */
let waitedS: number | undefined;
let logged = 0;

function post(message: RelayMessage): void {
  port.postMessage(message);
  Atomics.add(posted, 0, 1);
  Atomics.notify(posted, 0);
}

function stop(why: string): void {
  fault ??= why;
  group.kill();
}

port.on('message', (line: string | null) => {
  if (line === null) return stop('was stopped');
  waitedS = logged = 0;
  group.child.stdin!.write(`${line}\n`);
});

readLines(group.child.stdout!, MAX_ANSWER_LENGTH, (line, cut) => {
  if (fault) return;
  if (cut) return stop(`wrote a line of over ${MAX_ANSWER_LENGTH / 2 ** 20} MB`);
  if (waitedS === undefined)
    return stop('wrote more than one line for an event. Print anything else to standard error');
  waitedS = undefined;
  post({ type: 'answer', line });
});

readLines(group.child.stderr!, MAX_LOG_LENGTH, (line) => {
  if (lastLines.push(line) > LAST_LINES) lastLines.shift();
  if (++logged <= MAX_LOG_LINES) post({ type: 'log', line });
  else if (logged === MAX_LOG_LINES + 1) post({ type: 'log', line: '(more lines are left out)' });
});

// Seconds are counted and not read from a clock, so that time spent suspended is not held against the program.
const timer = setInterval(() => {
  logged = 0;
  if (waitedS !== undefined && ++waitedS > ANSWER_S)
    stop(`gave no answer in ${ANSWER_S} s. Look for an endless loop, and flush after each line`);
}, 1000);

const how = await group.ended;
clearInterval(timer);
post({ type: 'ended', how: fault ?? how, lastLines });
port.unref();

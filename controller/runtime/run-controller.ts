// Runs a protocol against a real dataplane: gRPC, the clock, and attaching again after every loss.
import { setTimeout as pause } from 'node:timers/promises';
import { decodeEvent, encodeBatch } from '../../rpc/attach-messages.js';
import { causeOf, localTarget, type Target } from '../../rpc/client.js';
import { Dialler } from '../../rpc/dialler.js';
import { type ErrorCode, TreeswitchError } from '../../base/error.js';
import type { DataplaneClient } from '../../proto/generated/treeswitch/v1/Dataplane.js';
import type { Event__Output } from '../../proto/generated/treeswitch/v1/Event.js';
import type { Log } from '../../base/log.js';
import { type Batch, type Event, type Hello, LEASE_MS } from '../../proto/model.js';
import { fromGrpcStatus, type GrpcStatus } from '../../rpc/service.js';
import { type Protocol, titleOf } from '../controller.js';
import { isBuiltIn, loadProtocol } from './load.js';
import { ControllerSession } from './session.js';

const RETRY_MS = 50;
/** Crowded controllers wake on these beats, since a burst of hellos costs far less than as many wake-ups. */
const BEAT_MS = 100;
/** Shorter waits are those of a failover, and are kept exactly. */
const LONG_WAIT_MS = 300;
/** Attaching again cannot cure these. */
const FATAL: readonly ErrorCode[] = ['already-exists', 'invalid-argument', 'permission-denied'];

export interface RunOptions {
  /** A switch's name in the usual run dir, or a target. */
  readonly target: Target | string;
  /** Left out, it is the one that the switch file names. */
  readonly protocol?: Protocol;
  /** Replace a controller that is attached. This holds for the first attachment only. */
  readonly takeover?: boolean;
  readonly log?: Log;
  /** Stops the controller. */
  readonly signal?: AbortSignal;
  /** Called when the dataplane has applied the first batch of an attachment. */
  readonly onReady?: () => void;
  /** Many controllers run in this process. Their long waits then end together, up to 100 ms late. */
  readonly crowded?: boolean;
  /** To make it hang: while this returns a promise, it handles nothing and sends nothing. */
  readonly hold?: () => Promise<void> | undefined;
}

/**
 * Resolves when it is stopped, or when another controller takes over. Rejects if it is refused, or if
 * the protocol throws; the lease then leaves the switch safe.
 */
export async function runController(options: RunOptions): Promise<void> {
  const { log, signal } = options;
  const target = typeof options.target === 'string' ? localTarget(options.target) : options.target;
  const dialler = new Dialler(target);
  let takeover = options.takeover ?? false;
  let waiting = false;
  let lostMs = -Infinity;
  try {
    while (!signal?.aborted) {
      await options.hold?.();
      const stub = await dialler.dial();
      if (signal?.aborted) return;
      let attached = false;
      const hello = { protocol: options.protocol?.name ?? '', app: options.protocol?.app, takeover };
      const ended =
        stub instanceof TreeswitchError
          ? stub
          : await attach(stub, hello, options, (protocol) => {
              attached = true;
              takeover = waiting = false;
              log?.info(`attached to ${target.name}, running ${titleOf(protocol)}`);
            });
      if (signal?.aborted) return;
      if (ended.code === 'aborted') return log?.info(ended.message);
      if (attached && target.tcp) lostMs = performance.now();
      // After an outage, the controller in our place may be ourselves, until the dataplane lets that one go.
      const ourselves = ended.code === 'already-exists' && performance.now() - lostMs < 2 * LEASE_MS;
      if (FATAL.includes(ended.code) && !ourselves) throw ended;
      if (!waiting) log?.info(`waiting for ${target.name} at ${target.address} (${causeOf(ended)})`);
      waiting = true;
      await pause(RETRY_MS);
    }
  } finally {
    dialler.close();
  }
}

/** One attachment. Resolves to why the stream ended, and rejects only for the protocol's own faults. */
function attach(
  stub: DataplaneClient,
  hello: Hello,
  { protocol, log, signal, onReady, hold, crowded }: RunOptions,
  onAttached: (protocol: Protocol) => void,
): Promise<TreeswitchError> {
  return new Promise((resolve, reject) => {
    const stream = stub.attach();
    const cancel = (): void => stream.cancel();
    let session: ControllerSession | undefined;
    let timer: NodeJS.Timeout | undefined;
    let timerMs = Infinity;
    let ended = false;

    const fail = (error: Error): void => {
      ended = true;
      reject(error);
      cancel();
    };

    const step = (run: (session: ControllerSession, nowMs: number) => Batch | undefined): void => {
      if (ended || !session || signal?.aborted) return;
      const held = hold?.();
      if (held) return void held.then(() => step(run));
      try {
        const batch = run(session, performance.now());
        if (batch) stream.write({ batch: encodeBatch(batch) });
      } catch (error) {
        return fail(error as Error);
      }
      if (session.outOfStep) {
        // The dataplane detaches us before it sends its status, so the next attachment finds the place free.
        ended = true;
        stream.end();
        return;
      }
      // Waking early is harmless, so the timer is only ever moved forward.
      if (session.deadlineMs >= timerMs) return;
      clearTimeout(timer);
      timerMs = session.deadlineMs;
      timer = setTimeout(wake, delayUntil(timerMs, crowded));
    };

    const wake = (): void => {
      timerMs = Infinity;
      step(due);
    };

    const begin = (chosen: Protocol, snapshot: Event): void => {
      const attachment = { process, wake: () => void setImmediate(step, due) };
      session = new ControllerSession(chosen, { attachment, warn: log && ((message) => log.warn(message)) });
      step((session, nowMs) => session.receive(snapshot, nowMs));
      if (!ended) onAttached(chosen);
      stream.resume();
    };

    stream.on('data', (message: Event__Output) => {
      const event = decodeEvent(message);
      if (!event) return;
      if (event.body.type === 'ack' && event.body.batch === 1) onReady?.();
      if (event.body.type !== 'snapshot') return step((session, nowMs) => session.receive(event, nowMs));
      if (protocol) return begin(protocol, event);
      stream.pause();
      configuredProtocol(event.body.snapshot.bridge.protocol).then((chosen) => begin(chosen, event), fail);
    });
    stream.on('error', () => {}); // Its status follows.
    stream.on('status', (status: GrpcStatus) => {
      ended = true;
      clearTimeout(timer);
      session?.end();
      signal?.removeEventListener('abort', cancel);
      resolve(
        session?.outOfStep && status.code === 0
          ? new TreeswitchError('a reflex did what the controller no longer would', 'unavailable')
          : fromGrpcStatus(status),
      );
    });
    signal?.addEventListener('abort', cancel);
    stream.write({ hello });
  });
}

function due(session: ControllerSession, nowMs: number): Batch | undefined {
  return session.wake(nowMs);
}

function delayUntil(deadlineMs: number, crowded = false): number {
  const nowMs = performance.now();
  const onBeat = crowded && deadlineMs - nowMs >= LONG_WAIT_MS;
  return Math.ceil((onBeat ? Math.ceil(deadlineMs / BEAT_MS) * BEAT_MS : deadlineMs) - nowMs);
}

// A dataplane may be on another machine, so it never gets to name a module to run here.
function configuredProtocol(name: string): Promise<Protocol> {
  if (isBuiltIn(name)) return loadProtocol(name);
  return Promise.reject(
    new TreeswitchError(`the switch asks for the unknown protocol ${name}. Pass --protocol`),
  );
}

// One attachment, from the controller's side: events in, numbered batches and heartbeats out.
// The gRPC runtime, the simulator and the mock dataplane all drive a controller through this.
import { messageOf, TreeswitchError } from '../proto/error.js';
import { type Batch, type Command, type Event, HEARTBEAT_MS } from '../proto/model.js';
import { validateBatch } from '../proto/validate.js';
import type { Controller, ControllerEvent, Protocol, Step } from './controller.js';

/** A deadline that is not ahead would otherwise stop virtual time, and spin a real process. */
const MIN_TICK_MS = 1;

export class ControllerSession {
  private controller: Controller | undefined;
  private readonly ports = new Set<number>();
  private eventSequence = 0;
  private batches = 0;
  private tickMs = Infinity;
  private heartbeatMs = Infinity;

  constructor(private readonly protocol: Protocol) {}

  /** When `wake` must next be called. */
  get deadlineMs(): number {
    return Math.min(this.tickMs, this.heartbeatMs);
  }

  /** Returns the batch to send, if any. Throws, naming the controller, if that misbehaves. */
  receive({ sequence, body }: Event, nowMs: number): Batch | undefined {
    this.eventSequence = sequence;
    if (body.type === 'ack') return undefined;
    if (body.type === 'port') this.ports.add(body.port.number);
    if (body.type === 'snapshot') {
      for (const port of body.snapshot.ports) this.ports.add(port.number);
      this.heartbeatMs = nowMs;
    }
    return this.run(body, nowMs);
  }

  /** As `receive`, for the passing of time. Calling it early is harmless. */
  wake(nowMs: number): Batch | undefined {
    return nowMs >= this.tickMs ? this.run({ type: 'tick' }, nowMs) : this.batchOf([], nowMs);
  }

  private run(event: ControllerEvent, nowMs: number): Batch | undefined {
    try {
      this.controller ??= this.protocol.create();
      const { commands, deadlineMs = Infinity } = checkedStep(this.controller.handle(event, nowMs));
      this.tickMs = deadlineMs > nowMs ? deadlineMs : nowMs + MIN_TICK_MS;
      const batch = this.batchOf(commands, nowMs);
      if (batch) validateBatch(batch, 0, (port) => this.ports.has(port));
      return batch;
    } catch (cause) {
      const message = `controller ${this.protocol.name} failed on a ${event.type} event: ${messageOf(cause)}`;
      throw new TreeswitchError(message, 'internal', { cause });
    }
  }

  private batchOf(commands: readonly Command[], nowMs: number): Batch | undefined {
    if (commands.length === 0 && nowMs < this.heartbeatMs) return undefined;
    this.heartbeatMs = nowMs + HEARTBEAT_MS;
    return { number: ++this.batches, eventSequence: this.eventSequence, commands };
  }
}

function checkedStep(step: Step | undefined): Step {
  const deadline = step?.deadlineMs ?? 0;
  if (step && Array.isArray(step.commands) && typeof deadline === 'number' && !Number.isNaN(deadline))
    return step;
  throw new Error(
    'handle() must return { commands: [...] }, with an optional number deadlineMs, and not be async',
  );
}

// One attachment, from the controller's side: events in, numbered batches and heartbeats out.
// The gRPC runtime, the simulator and the mock dataplane all drive a controller through this.
import { messageOf, TreeswitchError } from '../../base/error.js';
import { type Batch, type Command, type Event, HEARTBEAT_MS, type Reflex } from '../../proto/model.js';
import { validateBatch } from '../../proto/validate.js';
import type { Controller, ControllerEvent, Protocol, Step } from '../controller.js';
import { ReflexPlanner } from './reflex-planner.js';

/** A deadline that is not ahead would otherwise stop virtual time, and spin a real process. */
const MIN_TICK_MS = 1;

export class ControllerSession {
  /**
   * A reflex has done what the controller now would not. The switch is as if another controller had done
   * that and died, so this one says no more: attach again, and start from a snapshot.
   */
  outOfStep = false;
  private controller: Controller | undefined;
  private planner: ReflexPlanner | undefined;
  private readonly ports = new Set<number>();
  private readonly hasPort = (port: number): boolean => this.ports.has(port);
  private eventSequence = 0;
  private batches = 0;
  private tickMs = Infinity;
  private heartbeatMs = Infinity;

  constructor(
    private readonly protocol: Protocol,
    private readonly options = { reflexes: true },
  ) {}

  /** When `wake` must next be called. */
  get deadlineMs(): number {
    return Math.min(this.tickMs, this.heartbeatMs, this.planner?.deadlineMs ?? Infinity);
  }

  /** Returns the batch to send, if any. Throws, naming the controller, if that misbehaves. */
  receive({ sequence, body, repeat, reflex }: Event, nowMs: number): Batch | undefined {
    this.eventSequence = sequence;
    if (body.type === 'ack') return undefined;
    if (body.type === 'port') this.ports.add(body.port.number);
    if (body.type === 'snapshot') {
      for (const port of body.snapshot.ports) this.ports.add(port.number);
      this.heartbeatMs = nowMs;
    }
    return this.run(body, nowMs, !repeat, reflex);
  }

  /** As `receive`, for the passing of time. Calling it early is harmless. */
  wake(nowMs: number): Batch | undefined {
    if (nowMs >= this.tickMs) return this.run({ type: 'tick' }, nowMs, false);
    const { planner } = this;
    if (!planner || nowMs < planner.deadlineMs) return this.batchOf([], nowMs);
    try {
      return this.batchOf([], nowMs, planner.plan(nowMs));
    } catch (cause) {
      throw this.failure('in foresee()', cause);
    }
  }

  private run(event: ControllerEvent, nowMs: number, news: boolean, reflex = 0): Batch | undefined {
    try {
      const controller = this.controller ?? this.create();
      const { commands, deadlineMs = Infinity } = checkedStep(controller.handle(event, nowMs));
      this.tickMs = deadlineMs > nowMs ? deadlineMs : nowMs + MIN_TICK_MS;
      const left = reflex ? this.planner?.fired(reflex, commands, nowMs) : commands;
      this.outOfStep ||= !left;
      const batch = left && this.batchOf(left, nowMs);
      if (!reflex) this.planner?.stepped(news, commands, nowMs);
      return batch;
    } catch (cause) {
      throw this.failure(`on a ${event.type} event`, cause);
    }
  }

  private create(): Controller {
    const controller = (this.controller = this.protocol.create());
    if (this.options.reflexes && typeof controller.foresee === 'function')
      this.planner = new ReflexPlanner(controller);
    return controller;
  }

  private batchOf(
    commands: readonly Command[],
    nowMs: number,
    reflexes?: readonly Reflex[],
  ): Batch | undefined {
    if (this.outOfStep || (commands.length === 0 && !reflexes && nowMs < this.heartbeatMs)) return undefined;
    this.heartbeatMs = nowMs + HEARTBEAT_MS;
    const batch = { number: ++this.batches, eventSequence: this.eventSequence, commands, reflexes };
    validateBatch(batch, 0, this.hasPort);
    return batch;
  }

  private failure(when: string, cause: unknown): TreeswitchError {
    const message = `controller ${this.protocol.name} failed ${when}: ${messageOf(cause)}`;
    return new TreeswitchError(message, 'internal', { cause });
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

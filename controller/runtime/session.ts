// One attachment, from the controller's side: events in, numbered batches and heartbeats out.
// The gRPC runtime, the simulator and the mock dataplane all drive a controller through this.
import { messageOf, TreeswitchError } from '../../base/error.js';
import { featureFor, HEARTBEAT_MS, isRuleEvent } from '../../proto/model.js';
import type { Batch, Command, Event, Reflex, Snapshot } from '../../proto/model.js';
import { validateBatch } from '../../proto/validate.js';
import {
  type Attachment,
  type Controller,
  type ControllerEvent,
  type Protocol,
  titleOf,
} from '../controller.js';
import { ReflexPlanner } from './reflex-planner.js';
import { StepChecker } from './step-checker.js';
import { throwSite } from './throw-site.js';

/** A deadline that is not ahead would otherwise stop virtual time, and spin a real process. */
const MIN_TICK_MS = 1;

/** What starts a warning on the console. */
export const WARNING = 'treeswitch: warning: ';
/** The kinds of slip that each protocol has been warned of, since all its controllers make the same. */
const warned = new WeakMap<Protocol, Set<string>>();

export interface SessionOptions {
  /** The default is true. */
  readonly reflexes?: boolean;
  /** The default is the console. */
  readonly warn?: (message: string) => void;
  /** Its `wake` is called when `deadlineMs` has come nearer between two steps. */
  readonly attachment?: Attachment;
}

export class ControllerSession {
  /**
   * A reflex has done what the controller now would not. The switch is as if another controller had done
   * that and died, so this one says no more: attach again, and start from a snapshot.
   */
  outOfStep = false;
  private controller: Controller | undefined;
  private planner: ReflexPlanner | undefined;
  private readonly checker = new StepChecker((message, kind) => this.warnOnce(message, kind));
  private readonly ports = new Set<number>();
  private readonly hasPort = (port: number): boolean => this.ports.has(port);
  private switchName = '';
  private features: readonly string[] = [];
  private eventSequence = 0;
  private batches = 0;
  /** The batches of whose ack the controller wants to hear. */
  private readonly unapplied = new Set<number>();
  private tickMs = Infinity;
  private heartbeatMs = Infinity;

  constructor(
    private readonly protocol: Protocol,
    private readonly options: SessionOptions = {},
  ) {}

  /** When `wake` must next be called. */
  get deadlineMs(): number {
    return Math.min(this.tickMs, this.heartbeatMs, this.planner?.deadlineMs ?? Infinity);
  }

  /** Returns the batch to send, if any. Throws, naming the controller, if that misbehaves. */
  receive({ sequence, body, repeat, reflex }: Event, nowMs: number): Batch | undefined {
    this.eventSequence = sequence;
    if (body.type === 'ack') {
      if (this.unapplied.delete(body.batch)) this.controller?.onApplied?.();
      return undefined;
    }
    if (body.type === 'port') this.ports.add(body.port.number);
    if (body.type === 'snapshot') this.begin(body.snapshot, nowMs);
    return this.run(body, nowMs, !repeat && !isRuleEvent(body), reflex);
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

  /** The attachment is over. Calling it again is harmless. */
  end(): void {
    const { controller } = this;
    this.controller = undefined;
    try {
      controller?.onEnd?.();
    } catch {
      // It has no switch left to fail.
    }
  }

  private begin({ bridge, ports, features = [] }: Snapshot, nowMs: number): void {
    for (const port of ports) this.ports.add(port.number);
    this.heartbeatMs = nowMs;
    this.switchName = bridge.name;
    this.features = features;
    const lack = this.protocol.needs?.map((feature) => this.lack(feature)).find(Boolean);
    if (lack)
      throw new TreeswitchError(
        `controller ${titleOf(this.protocol)} cannot run: ${lack}`,
        'failed-precondition',
      );
  }

  /** Says so if the dataplane does not have a feature. */
  private lack(feature: string | undefined): string | undefined {
    if (feature === undefined || this.features.includes(feature)) return undefined;
    return `the dataplane of ${this.switchName} lacks the feature "${feature}". Restart it with a newer treeswitch`;
  }

  private run(event: ControllerEvent, nowMs: number, news: boolean, reflex = 0): Batch | undefined {
    try {
      const controller = this.controller ?? this.create();
      const step = this.checker.check(controller.handle(event, nowMs), event, nowMs);
      const { commands, deadlineMs = Infinity } = step;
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
    const { protocol } = this;
    // Any other protocol may have a parameter of its own there, with a default.
    const controller = (this.controller = protocol.network
      ? protocol.create(this.attachment())
      : protocol.create());
    if (this.options.reflexes !== false && typeof controller.foresee === 'function')
      this.planner = new ReflexPlanner(controller);
    return controller;
  }

  private attachment(): Attachment {
    const { attachment } = this.options;
    const wake = (): void => {
      this.tickMs = -Infinity;
      attachment?.wake();
    };
    return { process: attachment?.process ?? this, wake };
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
    if (commands.length > 0 && this.controller?.onApplied) this.unapplied.add(batch.number);
    for (const command of commands) {
      const lack = this.lack(featureFor(command));
      if (lack) throw new TreeswitchError(lack);
    }
    return batch;
  }

  private warnOnce(message: string, kind: string): void {
    const { protocol } = this;
    const kinds = warned.get(protocol) ?? new Set();
    if (kinds.has(kind)) return;
    warned.set(protocol, kinds.add(kind));
    const { warn = (text: string) => console.warn(WARNING + text) } = this.options;
    warn(`controller ${titleOf(protocol)}: ${message}`);
  }

  private failure(when: string, cause: unknown): TreeswitchError {
    const message = `controller ${titleOf(this.protocol)} failed ${when}: ${messageOf(cause)}${throwSite(cause)}`;
    return new TreeswitchError(message, 'internal', { cause });
  }
}

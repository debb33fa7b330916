// A controller's process, simulated: the real session, with a short delay each way in place of gRPC.
import type { Protocol } from '../controller/controller.js';
import { ControllerSession } from '../controller/runtime/session.js';

import type { SwitchCore } from '../dataplane/core/switch-core.js';
import { messageOf } from '../base/error.js';
import { type Batch, type ControllerLink, type Event, isRuleCommand } from '../proto/model.js';
import { Alarm, type Clock } from './clock.js';

const RETRY_MS = 250;

/** The switch, as its controller needs it. */
export interface Dataplane {
  /** The core, brought up to the present. Undefined while the switch is stopped. */
  currentCore(): SwitchCore | undefined;
  /** The core's deadline may have come nearer. */
  watchLease(): void;
  controllerFailed(message: string): void;
  /** How long the next message to or from the controller takes. */
  channelDelayMs(): number;
}

export class ControllerProcess {
  alive = true;
  hung = false;
  private retired = false;
  private stream: Stream | undefined;
  private readonly connectAlarm: Alarm;

  constructor(
    readonly clock: Clock,
    readonly dataplane: Dataplane,
    readonly protocol: Protocol,
    startsMs: number,
  ) {
    this.connectAlarm = new Alarm(clock, () => this.connect());
    this.connectAlarm.setBy(startsMs);
  }

  kill(): void {
    this.alive = false;
    this.stream?.disconnect();
  }

  /** Another is about to take over. This one serves until then, and never attaches again. */
  retire(): void {
    this.retired = true;
    if (!this.stream) this.alive = false;
  }

  setHung(hung: boolean): void {
    this.hung = hung;
    if (hung) return;
    if (this.stream) this.stream.catchUp();
    else this.connectAlarm.setBy(this.clock.nowMs);
  }

  /** The dataplane has ended the attachment. */
  closed(): void {
    this.stream = undefined;
    if (this.retired) this.alive = false;
    else this.connectAlarm.setBy(this.clock.nowMs + RETRY_MS);
  }

  private connect(): void {
    const core = this.dataplane.currentCore();
    if (!core || !this.alive || this.hung) return;
    this.stream = new Stream(this);
    core.control.attach(this.stream, {
      protocol: this.protocol.name,
      app: this.protocol.app,
      takeover: true,
    });
    this.dataplane.watchLease();
  }
}

/** One attachment. */
class Stream implements ControllerLink {
  private open = true;
  private unread = 0;
  /** When the last message each way arrives. None overtakes another. */
  private readonly arrivalMs = { up: 0, down: 0 };
  /** What has arrived while the process hangs. */
  private readonly waiting: Event[] = [];
  private readonly session: ControllerSession;
  private readonly clock: Clock;
  private readonly alarm: Alarm;

  constructor(private readonly process: ControllerProcess) {
    const attachment = { process: process.clock, wake: () => this.alarm.setBy(this.clock.nowMs) };
    this.session = new ControllerSession(process.protocol, { attachment });
    this.clock = process.clock;
    this.alarm = new Alarm(this.clock, () => this.step(undefined));
  }

  send(event: Event): void {
    // Only a network controller reads acknowledgements, and they would be a third of all events.
    if (event.body.type === 'ack' && !this.process.protocol.network) return;
    this.unread++;
    this.clock.at(this.nextArrivalMs('up'), Stream.deliver, { stream: this, event });
  }

  backlog(): number {
    return this.unread;
  }

  close(): void {
    if (!this.open) return;
    this.open = false;
    this.session.end();
    this.process.closed();
  }

  /** Batches that are on their way still arrive. */
  disconnect(): void {
    this.open = false;
    this.session.end();
    this.clock.at(
      this.nextArrivalMs('down'),
      (link) => this.process.dataplane.currentCore()?.control.detach(link),
      this,
    );
  }

  catchUp(): void {
    for (const event of this.waiting.splice(0)) this.step(event);
    this.step(undefined);
  }

  private nextArrivalMs(way: 'up' | 'down'): number {
    const earliestMs = this.clock.nowMs + this.process.dataplane.channelDelayMs();
    return (this.arrivalMs[way] = Math.max(this.arrivalMs[way], earliestMs));
  }

  /** Gives the controller an event, or else the time. */
  private step(event: Event | undefined): void {
    const { process, session, clock } = this;
    if (!this.open) return;
    if (process.hung) {
      if (event) this.waiting.push(event);
      return;
    }
    if (event) this.unread--;
    try {
      const batch = event ? session.receive(event, clock.nowMs) : session.wake(clock.nowMs);
      if (batch) clock.at(this.nextArrivalMs('down'), Stream.submit, { stream: this, batch });
      if (!session.outOfStep) return this.alarm.setBy(session.deadlineMs);
      this.disconnect();
      process.closed();
    } catch (error) {
      process.kill();
      process.dataplane.controllerFailed(messageOf(error));
    }
  }

  // Static, because in a large network every closure that a frame touches is a cache miss.
  private static deliver(this: void, { stream, event }: { stream: Stream; event: Event }): void {
    stream.step(event);
  }

  private static submit(this: void, { stream, batch }: { stream: Stream; batch: Batch }): void {
    stream.process.dataplane.currentCore()?.control.apply(stream, batch);
    if (batch.commands.some(isRuleCommand)) stream.process.dataplane.watchLease();
  }
}

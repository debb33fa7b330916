// Runs a network controller wherever a protocol runs. Each attachment gets a controller that only passes
// events to the shared object, and brings back the commands for its own switch.
import type { Command, Port } from '../../proto/model.js';
import type { Attachment, Controller, ControllerEvent, Protocol, Step } from '../controller.js';
import type { NetworkController, NetworkDefinition, NetworkEvent } from '../network.js';

/** The switches that run the result in one process, or in one simulation, share one controller. */
export function networkProtocol(definition: NetworkDefinition): Protocol {
  if (typeof definition?.name !== 'string' || typeof definition.create !== 'function')
    throw new TypeError('a network controller is { name, create() }');
  const running = new WeakMap<object, SharedController>();
  return {
    name: definition.name,
    needs: definition.needs,
    network: true,
    create(attachment = { process: {}, wake() {} }) {
      let shared = running.get(attachment.process);
      if (!shared?.inUse)
        running.set(attachment.process, (shared = new SharedController(definition.create())));
      return shared.join(attachment);
    },
  };
}

/** One attachment's commands, on their way from the shared controller to the switch. */
class Member {
  name = '';
  private queue: Command[] = [];
  private given = 0;
  /** For each step that the switch has yet to apply, how many commands had been given by then. */
  private readonly unapplied: number[] = [];
  private readonly up = new Map<number, boolean>();

  constructor(readonly attachment: Attachment) {}

  give(command: Command): void {
    this.given++;
    if (this.queue.push(command) === 1) this.attachment.wake();
  }

  take(): Command[] {
    if (this.queue.length > 0) this.unapplied.push(this.given);
    return this.queue.splice(0);
  }

  applied(): number {
    return this.unapplied.shift()!;
  }

  /** A dataplane passes over commands that a link change has outdated. It cannot tell those that waited here. */
  notePort({ number, up }: Port): void {
    if (this.up.get(number) === up) return;
    this.up.set(number, up);
    const isStale = (command: Command): boolean =>
      command.type === 'packet-out'
        ? command.in === number || command.out === number
        : 'port' in command && command.port === number;
    // Something harmless takes its place, so that its ack still comes.
    this.queue = this.queue.map((command) => (isStale(command) ? { type: 'flush', port: number } : command));
  }
}

class SharedController {
  private readonly members = new Map<string, Member>();
  /** Acks and ends come between steps, and wait here for the next. */
  private readonly news: NetworkEvent[] = [];
  private readonly known = new Set<string>();
  private deadlineMs = Infinity;
  private failure: { error: unknown } | undefined;

  constructor(private readonly controller: NetworkController) {}

  get inUse(): boolean {
    return this.members.size > 0 && !this.failure;
  }

  join(attachment: Attachment): Controller {
    const member = new Member(attachment);
    return {
      handle: (event, nowMs) => {
        if (event.type === 'snapshot') this.enter(member, event.snapshot.bridge.name);
        return this.step(member, this.eventOf(member, event), nowMs);
      },
      onApplied: () => {
        if (this.members.get(member.name) !== member) return;
        this.news.push({ type: 'ack', switch: member.name, commands: member.applied() });
        attachment.wake();
      },
      onEnd: () => this.leave(member),
    };
  }

  /** In a takeover, the new attachment may begin before the old one is known to be over. */
  private enter(member: Member, name: string): void {
    if (this.members.has(name)) this.news.push({ type: 'end', switch: name });
    member.name = name;
    this.members.set(name, member);
    this.known.add(name);
  }

  private leave(member: Member): void {
    if (this.members.get(member.name) !== member) return;
    this.members.delete(member.name);
    this.news.push({ type: 'end', switch: member.name });
    this.wakeAll();
  }

  private eventOf(member: Member, event: ControllerEvent): NetworkEvent | undefined {
    if (event.type === 'snapshot') for (const port of event.snapshot.ports) member.notePort(port);
    if (event.type === 'port') member.notePort(event.port);
    return event.type === 'tick' ? undefined : { ...event, switch: member.name };
  }

  /** Every attachment keeps the one deadline, so that it is met even if some hang. */
  private step(member: Member, event: NetworkEvent | undefined, nowMs: number): Step {
    if (this.failure) throw this.failure.error;
    if (this.members.get(member.name) !== member) return { commands: [] };
    try {
      const joining = event?.type === 'snapshot' ? member : undefined;
      for (const each of this.news.splice(0)) this.deliver(each, nowMs, joining);
      if (event) this.deliver(event, nowMs);
      else if (nowMs >= this.deadlineMs) this.deliver({ type: 'tick' }, nowMs);
    } catch (error) {
      // Its state can no longer be trusted for any switch.
      this.failure = { error };
      this.wakeAll();
      throw error;
    }
    return { commands: member.take(), deadlineMs: this.deadlineMs };
  }

  /** Commands for a switch that has left are dropped, as are those for one whose snapshot is still to come. */
  private deliver(event: NetworkEvent, nowMs: number, joining?: Member): void {
    const step = this.controller.handle(event, nowMs);
    const commands: unknown = step?.commands;
    if (!Array.isArray(commands))
      throw new Error(
        'handle() must return { commands: [...] }, with an optional deadlineMs, and not be async',
      );
    this.deadlineMs = step.deadlineMs ?? Infinity;
    for (const { switch: name, ...command } of step.commands) {
      if (!this.known.has(name))
        throw new Error(`a ${command.type} command is for the switch ${name}, which has never attached`);
      const member = this.members.get(name);
      if (member !== joining) member?.give(command);
    }
  }

  private wakeAll(): void {
    for (const { attachment } of this.members.values()) attachment.wake();
  }
}

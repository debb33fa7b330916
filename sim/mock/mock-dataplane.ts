// The real switch core, for a controller's tests: the test scripts what happens, and reads what was commanded.
import { setTimeout as pause } from 'node:timers/promises';
import { TreeswitchError } from '../../base/error.js';
import type { Bridge, Command, Port, Root, Snapshot } from '../../proto/model.js';
import type { RuleStatus } from '../../proto/rules.js';
import { type ControlMessage, decodeControl } from '../../wire/control.js';
import { DESTINATION, HEADER_BYTES, isReservedMac } from '../../wire/ethernet.js';
import { isHpdu } from '../../wire/hpdu.js';
import type { Protocol } from '../../controller/controller.js';
import { ruleStatusesOf } from '../../dataplane/core/rules/report.js';
import { SwitchCore } from '../../dataplane/core/switch-core.js';
import type { SwitchPort } from '../../dataplane/core/switch-port.js';
import type { AttachHandler } from '../../rpc/serve-attach.js';
import { MemoryLink } from './memory-link.js';
import { configFrom, type MockOptions, type MockPortOptions, portFrom } from './options.js';

const POLL_MS = 5;

export type RecordedCommand = Command & { readonly atMs: number };

export interface SentFrame {
  readonly atMs: number;
  readonly port: number;
  readonly frame: Uint8Array;
  /** The frame decoded, if it is an HPDU, a PPDU or a BPDU. */
  readonly message: ControlMessage | undefined;
}

/** A data frame that left the switch, with the tag that it has there. */
export interface ForwardedFrame {
  readonly port: number;
  readonly frame: Uint8Array;
}

/** A controller in memory has answered by the time that a method returns, and its failure is thrown. */
export class MockDataplane {
  private readonly core: SwitchCore;
  private readonly servers: (() => void)[] = [];
  private recorded: RecordedCommand[] = [];
  private copies: ForwardedFrame[] = [];
  private memoryLink: MemoryLink | undefined;
  /** The last message over gRPC that was refused as invalid. */
  private refusal: TreeswitchError | undefined;

  constructor(options: MockOptions = {}) {
    this.core = new SwitchCore(options.name ?? 'mock', configFrom(options), {
      transmit: ({ number }, frame, isData) => isData && this.copies.push({ port: number, frame }),
      applied: (commands) => this.record(commands),
    });
    const { ports = 2 } = options;
    for (const port of typeof ports === 'number' ? Array<MockPortOptions>(ports).fill({}) : ports) {
      this.addPort(port);
    }
  }

  /** The scripted clock. It starts at 0, and only `advance` moves it. */
  get nowMs(): number {
    return this.core.nowMs;
  }

  get attached(): boolean {
    return this.core.control.attached;
  }

  get bridge(): Bridge {
    return this.core.bridge;
  }

  /** The published root, while a controller's port states hold. */
  get root(): Root | undefined {
    return this.core.control.root;
  }

  get ports(): Port[] {
    return this.core.ports.map((port) => port.describe());
  }

  /** Every command since the last `clear`, in order, with those that a link change made void. */
  get commands(): RecordedCommand[] {
    return [...this.recorded];
  }

  /** Every data frame that has left since the last `clear`, packet-outs included. */
  get forwarded(): ForwardedFrame[] {
    return [...this.copies];
  }

  /** Oldest first, with their counters. */
  get rules(): RuleStatus[] {
    return [...ruleStatusesOf(this.core, Infinity)];
  }

  /** The frames that a port has dropped, by reason. */
  drops(number: number): Record<string, number> {
    return { ...this.find(number).drops };
  }

  port(number: number): Port {
    return this.find(number).describe();
  }

  /** The frames among `commands`, for one port or for all. */
  sent(port?: number): SentFrame[] {
    return this.recorded.flatMap((command) => {
      if (command.type !== 'send' || command.port !== (port ?? command.port)) return [];
      const { atMs, frame } = command;
      return [{ atMs, port: command.port, frame, message: decodeControl(frame) }];
    });
  }

  /** Forgets the recorded commands and frames. */
  clear(): void {
    this.recorded = [];
    this.copies = [];
  }

  /** What a controller that attached now would be given. */
  snapshot(): Snapshot {
    return this.core.control.snapshot();
  }

  /** Starts a new controller in memory, from a snapshot. */
  attach(protocol: Protocol, { takeover = false } = {}): this {
    const link = new MemoryLink(this.core, protocol);
    this.core.control.attach(link, { protocol: protocol.name, app: protocol.app, takeover });
    link.run();
    this.memoryLink = link;
    return this;
  }

  /** Takes controllers over gRPC, on a Unix socket at `path`, until `close`. */
  async listen(path: string): Promise<void> {
    const { serve } = await import('./server.js');
    const { control } = this.core;
    const handler: AttachHandler = {
      attach: (link, hello) => control.attach(link, hello),
      apply: (link, batch) => control.apply(link, batch),
      detach: (link, fault) => {
        control.detach(link);
        this.refusal = fault ?? this.refusal;
      },
    };
    this.servers.push(await serve(handler, path));
  }

  close(): void {
    this.detach();
    for (const stop of this.servers.splice(0)) stop();
  }

  /** Waits in real time for a controller over gRPC, and resolves to the first truthy result. */
  async until<T>(condition: () => T, timeoutMs = 10_000): Promise<NonNullable<T>> {
    const endMs = performance.now() + timeoutMs;
    for (;;) {
      const result = condition();
      if (result) return result;
      if (performance.now() > endMs) break;
      await pause(POLL_MS);
    }
    const hint = this.refusal?.message ?? `${this.attached ? 'a' : 'no'} controller is attached`;
    throw new TreeswitchError(
      `${String(condition)} was not true in ${timeoutMs} ms: ${hint}`,
      'deadline-exceeded',
    );
  }

  /** Drops the controller, as if it were killed. Port states hold until the lease runs out. */
  detach(): void {
    this.core.control.end(new TreeswitchError(`${this.bridge.name} dropped its controller`, 'unavailable'));
  }

  /** Moves the clock on, stopping at each of the controller's deadlines and at the end of the lease. */
  advance(ms: number): void {
    if (!(Number.isFinite(ms) && ms >= 0)) {
      throw new TreeswitchError(`cannot advance by ${ms}. Give a number of milliseconds, 0 or more`);
    }
    const endMs = this.nowMs + ms;
    while (this.nowMs < endMs) {
      this.core.advance(Math.min(endMs, this.core.deadlineMs, this.local?.session.deadlineMs ?? Infinity));
      this.local?.run();
    }
  }

  /** A control frame arrives. It is lost if the port is down. */
  receive(port: number, frame: Uint8Array): void {
    if (!(frame.length >= HEADER_BYTES && (isReservedMac(frame, DESTINATION) || isHpdu(frame)))) {
      throw new TreeswitchError(
        'no controller is shown such a frame. Give an HPDU, or a frame to 01:80:c2:00:00:00 through :0f. For a data frame, use inject',
      );
    }
    if (this.find(port).up) this.core.control.hear(this.find(port), Uint8Array.from(frame));
    this.local?.run();
  }

  /** A data frame arrives. Returns the copies that have left by the time that a controller in memory has answered. */
  inject(port: number, frame: Uint8Array): ForwardedFrame[] {
    const before = this.copies.length;
    this.core.forward(this.find(port), frame);
    this.local?.run();
    return this.copies.slice(before);
  }

  /** Adds a rule as the operator, in the words of `treeswitch set`. */
  addRule(line: string): void {
    this.core.configure({ type: 'add-rule', line });
  }

  setLink(port: number, up: boolean): void {
    this.core.setLink(this.find(port), { ...this.find(port).link, carrier: up });
    this.local?.run();
  }

  setPriority(priority: number): void {
    this.core.configure({ type: 'priority', priority });
    this.local?.run();
  }

  setPort(number: number, { cost, priority }: Pick<MockPortOptions, 'cost' | 'priority'>): void {
    this.core.changePort(this.find(number), { cost, priority });
    this.local?.run();
  }

  /** Sets the bridge's priority in an instance or, with `port`, that port's priority or cost. */
  setInstance(
    instance: number,
    { port, ...settings }: { port?: number; priority?: number; cost?: number },
  ): void {
    const name = port === undefined ? undefined : this.find(port).config.name;
    this.core.configure({ type: 'instance', instance, port: name, ...settings });
    this.local?.run();
  }

  /** Returns its number, the lowest that is free. As on a real switch, it appears down and then comes up. */
  addPort(options: MockPortOptions = {}): number {
    let number = 1;
    while (this.core.port(number)) number++;
    this.core.addPort(...portFrom(number, options));
    this.setLink(number, options.up ?? true);
    return number;
  }

  removePort(number: number): void {
    this.core.removePort(this.find(number));
    this.local?.run();
  }

  private get local(): MemoryLink | undefined {
    return this.memoryLink?.ended ? undefined : this.memoryLink;
  }

  private find(number: number): SwitchPort {
    const port = this.core.port(number);
    if (port) return port;
    const numbers = this.ports.map((other) => other.number).join(', ');
    throw new TreeswitchError(`the mock has no port ${number}. Its ports are ${numbers}`, 'not-found');
  }

  private record(commands: readonly Command[]): void {
    for (const command of commands) {
      // A controller may well fill the same buffer again for its next frame.
      const copy = 'frame' in command ? { ...command, frame: Uint8Array.from(command.frame) } : command;
      this.recorded.push({ ...copy, atMs: this.nowMs });
    }
  }
}

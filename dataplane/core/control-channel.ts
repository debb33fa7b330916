// The dataplane's side of the controller protocol: one attachment, its batches, and the lease.
import { TreeswitchError } from '../../base/error.js';
import { FEATURES, isInstanceCommand, isRuleCommand, LEASE_MS } from '../../proto/model.js';
import type {
  Batch,
  Command,
  ControllerLink,
  Event,
  Hello,
  InstanceRoot,
  PortState,
  Root,
  Snapshot,
} from '../../proto/model.js';
import { validateBatch } from '../../proto/validate.js';
import { BridgeFrames } from './bridge-frames.js';
import type { Verdict } from './forwarding.js';
import { checkInstances, executeInInstance } from './instance-commands.js';
import { learnsIn } from './instances.js';
import { Reflexes } from './reflexes/reflexes.js';
import { checkRoom, executeRuleCommand, removeLeasedRules } from './rules/commands.js';
import type { RuleEntry } from './rules/rule-entry.js';
import { NO_ROLE, type SwitchPort } from './switch-port.js';
import type { SwitchState } from './switch-state.js';

/** With this many events unread, data frames are dropped, which leaves room for control frames. */
const PACKET_BACKLOG = 256;
/** With this many events unread, control frames are dropped. */
const FRAME_BACKLOG = 1024;
/** Other events cannot be dropped, so with this many the controller has to start again from a snapshot. */
const MAX_BACKLOG = 8192;

interface Attachment {
  readonly link: ControllerLink;
  readonly protocol: string;
  /** It named the last controller's protocol. One that names none may predate instances, whatever the file says. */
  readonly keepsInstances: boolean;
  readonly app: string;
  sequence: number;
  lastBatch: number;
  endsMs: number;
}

export class ControlChannel {
  /** The protocol of the last controller that sent a batch. */
  protocol = '';
  /** The app that it had on top, if any. */
  app = '';
  root: Root | undefined;
  readonly instanceRoots = new Map<number, InstanceRoot>();
  leaseExpiries = 0;
  readonly reflexes = new Reflexes();
  /** Only a batch renews this. A controller that attaches and dies, over and over, holds nothing open. */
  leaseEndsMs = Infinity;
  private attachment: Attachment | undefined;
  private bridgeFrames: BridgeFrames;

  constructor(private readonly core: SwitchState) {
    this.bridgeFrames = new BridgeFrames(core.bridge.protocol);
  }

  get attached(): boolean {
    return this.attachment !== undefined;
  }

  get deadlineMs(): number {
    return Math.min(this.leaseEndsMs, this.attachment?.endsMs ?? Infinity);
  }

  attach(link: ControllerLink, hello: Hello): void {
    const { bridge, nowMs } = this.core;
    if (this.attachment && !hello.takeover) {
      const message = `${bridge.name} has a controller already (${this.attachment.protocol}). Stop it, or pass --takeover`;
      link.close(new TreeswitchError(message, 'already-exists'));
      return;
    }
    const protocol = hello.protocol.slice(0, 256) || bridge.protocol;
    this.end(new TreeswitchError(`another controller (${protocol}) took over ${bridge.name}`, 'aborted'));
    const keepsInstances = hello.protocol !== '' && protocol === this.protocol;
    const app = hello.app?.slice(0, 256) ?? '';
    this.attachment = {
      link,
      protocol,
      app,
      keepsInstances,
      sequence: 0,
      lastBatch: 0,
      endsMs: nowMs + LEASE_MS,
    };
    for (const port of this.core.ports) port.linkSequence = 0;
    this.emit({ type: 'snapshot', snapshot: this.snapshot(protocol, keepsInstances, app) });
    this.core.host.changed?.();
  }

  /** The controller has gone. Port states hold until the lease runs out. */
  detach(link: ControllerLink): void {
    if (this.attachment?.link !== link) return;
    this.attachment = undefined;
    this.reflexes.reset();
    this.core.host.changed?.();
  }

  /** Applies a batch whole, or refuses it whole and ends the attachment. */
  apply(link: ControllerLink, batch: Batch): void {
    const { attachment, core } = this;
    if (attachment?.link !== link) return;
    try {
      validateBatch(batch, attachment.lastBatch, (number) => number >= 1 && number <= core.highestPort);
      checkInstances(core, batch);
      checkRoom(core.rules, batch, !this.ownsRules(attachment));
    } catch (error) {
      if (!(error instanceof TreeswitchError)) throw error;
      this.end(error);
      return;
    }
    if (attachment.lastBatch === 0) this.takeOver(attachment);
    attachment.lastBatch = batch.number;
    this.leaseEndsMs = attachment.endsMs = core.nowMs + LEASE_MS;
    this.executeAll(this.reflexes.admit(batch), batch.eventSequence || Infinity);
    this.emit({ type: 'ack', batch: batch.number });
  }

  expire(): void {
    const { nowMs, bridge } = this.core;
    if (nowMs < this.deadlineMs) return;
    if (nowMs >= this.leaseEndsMs) {
      this.leaseExpiries++;
      this.failSafe("the controller's lease ran out");
    }
    const message = `${bridge.name} had no batch from its controller for ${LEASE_MS} ms`;
    this.end(new TreeswitchError(message, 'deadline-exceeded'));
  }

  /** Takes in a control frame. */
  hear(port: SwitchPort, frame: Uint8Array): void {
    const { attachment, core } = this;
    let repeat = false;
    if (this.bridgeFrames.showsBridge(frame, Boolean(attachment?.lastBatch))) {
      repeat = port.heard.keep(frame, core.nowMs);
      if (port.edge) this.loseEdge(port);
    }
    if (!attachment) port.countDrop('no-controller');
    else if (attachment.link.backlog() >= FRAME_BACKLOG) port.countDrop('controller-backlog');
    else this.emit({ type: 'frame', port: port.number, frame }, repeat);
  }

  /** Whether one more data frame from this port may go to the controller. If not, it is counted as dropped. */
  admitsPacket(port: SwitchPort): boolean {
    const { attachment, core } = this;
    if (!attachment) port.countDrop('no-controller');
    else if (attachment.link.backlog() >= PACKET_BACKLOG) port.countDrop('controller-backlog');
    else if (!port.packetInRate.admit(core.nowMs)) port.countDrop('packet-in-rate');
    else return true;
    return false;
  }

  /** Sends up an untagged frame that `admitsPacket` has let through. */
  packetIn(port: SwitchPort, { vlan, rule }: Verdict, frame: Uint8Array): void {
    this.emit({ type: 'packet', port: port.number, vlan, rule: rule!.rule.name, frame });
  }

  rulesExpired(entries: readonly RuleEntry[]): void {
    const names = entries.filter(({ owner }) => owner === 'controller').map(({ rule }) => rule.name);
    if (names.length > 0 && this.attachment && this.ownsRules(this.attachment))
      this.emit({ type: 'expired', names });
  }

  linkChanged(port: SwitchPort): void {
    port.linkSequence = this.emit({ type: 'port', port: port.describe() });
    if (this.attachment) return;
    if (this.protocol !== '') this.failSafe('a link changed with no controller attached');
    if (port.up && port.servedHosts && port.edge) port.state = 'forwarding';
  }

  /** Sends an event, if there is a controller, after any reflex that it fires. Returns its sequence number. */
  emit(body: Event['body'], repeat = false): number {
    const { attachment } = this;
    if (!attachment) return 0;
    if (attachment.link.backlog() >= MAX_BACKLOG) {
      this.end(new TreeswitchError(`the controller left ${MAX_BACKLOG} events unread`, 'resource-exhausted'));
      return 0;
    }
    const sequence = ++attachment.sequence;
    const event = repeat ? { sequence, body, repeat } : { sequence, body };
    const reflex = this.reflexes.trigger(event, this.core.nowMs);
    if (reflex) this.executeAll(reflex.commands, Infinity);
    attachment.link.send(reflex ? { ...event, reflex: reflex.id } : event);
    return sequence;
  }

  /** Ends the attachment, if there is one. */
  end(reason: TreeswitchError): void {
    const link = this.attachment?.link;
    if (!link) return;
    this.detach(link);
    link.close(reason);
  }

  /** For a controller of this protocol. It must not be shown roles or rules that its first batch will clear. */
  snapshot(protocol = this.protocol, keepsInstances = true, app = this.app): Snapshot {
    const { bridge, ports, rules, nowMs } = this.core;
    const same = protocol === this.protocol;
    return {
      bridge,
      ports: ports.map((port) =>
        port.describe(same ? port : NO_ROLE, same && port.rulesOnly, keepsInstances),
      ),
      heard: ports.flatMap((port) => port.heard.list(port.number, nowMs)).sort((a, b) => b.ageMs - a.ageMs),
      previousProtocol: this.protocol,
      root: this.root,
      ...(keepsInstances && this.describeInstanceRoots()),
      features: FEATURES,
      rules: this.ownsRules({ protocol, app })
        ? Array.from(rules.of('controller').values(), ({ rule }) => rule)
        : [],
    };
  }

  describeInstanceRoots(): Pick<Snapshot, 'instanceRoots'> {
    return this.instanceRoots.size === 0 ? {} : { instanceRoots: [...this.instanceRoots.values()] };
  }

  /** Whether the controller's rules in the table are this controller's. */
  private ownsRules({ protocol, app }: Pick<Attachment, 'protocol' | 'app'>): boolean {
    return protocol === this.protocol && app === this.app;
  }

  /** One protocol's roles, reasons, instances and rules are not true of another, which may publish none. */
  private takeOver({ protocol, app, keepsInstances }: Attachment): void {
    if (!this.ownsRules({ protocol, app })) this.core.rules.clear('controller');
    if (!keepsInstances) {
      this.instanceRoots.clear();
      for (const port of this.core.ports) {
        this.setState(port, port.commonState, port.rulesOnly);
        port.instanceRoles = undefined;
      }
    }
    if (protocol !== this.protocol) {
      for (const port of this.core.ports) {
        Object.assign(port, NO_ROLE);
        this.setState(port, port.state);
      }
      this.bridgeFrames = new BridgeFrames(protocol);
    }
    this.protocol = protocol;
    this.app = app;
    this.core.host.changed?.();
  }

  private executeAll(commands: readonly Command[], eventSequence: number): void {
    const { host } = this.core;
    for (const command of commands) this.execute(command, eventSequence);
    host.applied?.(commands);
    if (commands.some(({ type }) => type !== 'send' && !type.endsWith('flush') && type !== 'packet-out'))
      host.changed?.();
  }

  private execute(command: Command, eventSequence: number): void {
    const { core } = this;
    if (command.type === 'root') {
      this.root = { rootId: command.rootId, rootPathCost: command.rootPathCost, rootPort: command.rootPort };
      return;
    }
    if (command.type === 'instance-root') {
      const { instance, rootId, rootPathCost, rootPort } = command;
      this.instanceRoots.set(instance, { instance, rootId, rootPathCost, rootPort });
      return;
    }
    if (isRuleCommand(command)) return executeRuleCommand(core, command, eventSequence);
    const port = core.port(command.port);
    if (!port?.up || port.linkSequence > eventSequence) return;
    if (isInstanceCommand(command)) return executeInInstance(core, port, command);
    switch (command.type) {
      case 'state':
        this.setState(port, command.state);
        break;
      case 'rules-only':
        this.setState(port, 'blocking', true);
        break;
      case 'send':
        port.counters.txControl++;
        this.bridgeFrames.noteSent(command.frame);
        core.transmit(port, command.frame);
        break;
      case 'flush':
        if (command.idleMs) core.cache?.collect();
        core.table.flush(port.number, core.nowMs, command.idleMs);
        break;
      case 'edge':
        this.setEdge(port, command.edge);
        break;
      case 'role':
        port.role = command.role;
        port.reason = command.reason ?? '';
        port.problem = command.problem ?? '';
        port.memo = command.memo ?? '';
    }
  }

  private setState(port: SwitchPort, state: PortState, rulesOnly = false): void {
    if (port.state === state && port.rulesOnly === rulesOnly && !port.instanceStates) return;
    // Where a spread or a mirror sends a frame also changes when a port opens.
    if (port.forwards || this.core.rules.size > 0) this.core.cache?.invalidate();
    port.state = state;
    port.instanceStates = undefined;
    port.rulesOnly = rulesOnly;
    if (!learnsIn(state)) this.core.table.flush(port.number, this.core.nowMs);
  }

  private setEdge(port: SwitchPort, edge: boolean): void {
    // Verdicts between edge ports outlive the lease.
    if (port.edge !== edge) this.core.cache?.invalidate();
    port.edge = edge;
  }

  private loseEdge(port: SwitchPort): void {
    this.setEdge(port, false);
    if (!this.attachment) this.block(port, 'it heard a bridge with no controller attached');
    this.core.host.changed?.();
  }

  /** With nobody to keep the tree, only ports that lead to hosts alone can safely stay open. */
  private failSafe(cause: string): void {
    this.leaseEndsMs = Infinity;
    this.root = undefined;
    this.instanceRoots.clear();
    for (const port of this.core.ports) if (port.up && !port.edge) this.block(port, cause);
    removeLeasedRules(this.core);
    this.core.host.changed?.();
  }

  private block(port: SwitchPort, cause: string): void {
    this.setState(port, 'blocking');
    port.role = 'disabled';
    port.instanceRoles = undefined;
    port.reason = `blocked by the dataplane: ${cause}`;
  }
}

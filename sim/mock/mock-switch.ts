// The dataplane's half of an attachment, written from the contract: controller/ may not import the
// real one. test/sim/mock/mock-fidelity.test.js plays random scripts to both and allows no difference.
import { ArmedReflexes } from '../../proto/armed-reflexes.js';
import { TreeswitchError } from '../../base/error.js';
import { LEASE_MS } from '../../proto/model.js';
import type {
  Batch,
  Bridge,
  Command,
  ControllerLink,
  Event,
  Hello,
  Root,
  Snapshot,
} from '../../proto/model.js';
import { validateBatch } from '../../proto/validate.js';
import { isToBridgeGroup } from '../../wire/ethernet.js';
import { isHpdu } from '../../wire/hpdu.js';
import type { MockPort } from './mock-port.js';

/** A controller, in memory or at the far end of a gRPC call. The mock's queues have no bound. */
export type Peer = Omit<ControllerLink, 'backlog'>;

interface Attachment {
  readonly peer: Peer;
  readonly protocol: string;
  readonly reflexes: ArmedReflexes;
  events: number;
  batch: number;
  endsMs: number;
}

export class MockSwitch {
  nowMs = 0;
  root: Root | undefined;
  attachment: Attachment | undefined;
  /** The last message that was refused as invalid. */
  refusal: TreeswitchError | undefined;
  readonly ports = new Map<number, MockPort>();
  private highestPort = 0;
  private lastProtocol = '';
  private leaseEndsMs = Infinity;

  /** `applied` is told of each batch that was accepted and each reflex that fired, once it is in force. */
  constructor(
    public bridge: Bridge,
    private readonly applied: (commands: readonly Command[]) => void,
  ) {}

  get deadlineMs(): number {
    return Math.min(this.leaseEndsMs, this.attachment?.endsMs ?? Infinity);
  }

  sortedPorts(): MockPort[] {
    return [...this.ports.values()].sort((a, b) => a.now.number - b.now.number);
  }

  snapshot(): Snapshot {
    const ports = this.sortedPorts();
    return {
      bridge: this.bridge,
      ports: ports.map((port) => port.now),
      heard: ports.flatMap((port) => port.heardFrames(this.nowMs)).sort((a, b) => b.ageMs - a.ageMs),
      previousProtocol: this.lastProtocol,
      root: this.root,
    };
  }

  attach(peer: Peer, hello: Hello): void {
    const { name } = this.bridge;
    if (this.attachment && !hello.takeover) {
      const message = `${name} has a controller already (${this.attachment.protocol}). Detach it, or take over`;
      peer.close(new TreeswitchError(message, 'already-exists'));
      return;
    }
    this.end(new TreeswitchError(`another controller took over ${name}`, 'aborted'));
    const protocol = hello.protocol || this.bridge.protocol;
    const reflexes = new ArmedReflexes();
    this.attachment = { peer, protocol, reflexes, events: 0, batch: 0, endsMs: this.nowMs + LEASE_MS };
    for (const port of this.ports.values()) port.linkSequence = 0;
    this.emit({ type: 'snapshot', snapshot: this.snapshot() });
  }

  detach(peer: Peer, fault?: TreeswitchError): void {
    if (this.attachment?.peer === peer) this.attachment = undefined;
    this.refusal = fault ?? this.refusal;
  }

  end(reason: TreeswitchError): void {
    const peer = this.attachment?.peer;
    this.attachment = undefined;
    peer?.close(reason);
  }

  apply(peer: Peer, batch: Batch): void {
    const { attachment } = this;
    if (attachment?.peer !== peer) return;
    try {
      validateBatch(batch, attachment.batch, (number) => number >= 1 && number <= this.highestPort);
    } catch (error) {
      this.refusal = error as TreeswitchError;
      this.end(this.refusal);
      return;
    }
    attachment.batch = batch.number;
    attachment.endsMs = this.leaseEndsMs = this.nowMs + LEASE_MS;
    this.lastProtocol = attachment.protocol;
    const commands = attachment.reflexes.admit(batch);
    for (const command of commands) this.execute(command, batch.eventSequence || Infinity);
    this.emit({ type: 'ack', batch: batch.number });
    this.applied(commands);
  }

  moveClock(nowMs: number): void {
    this.nowMs = nowMs;
    if (nowMs < this.deadlineMs) return;
    if (nowMs >= this.leaseEndsMs) this.blockAllButEdges("the controller's lease ran out");
    this.end(new TreeswitchError(`no batch came for ${LEASE_MS} ms`, 'deadline-exceeded'));
  }

  hear(port: MockPort, frame: Uint8Array): void {
    if (!port.now.up) return;
    let repeat = false;
    if (isToBridgeGroup(frame) || isHpdu(frame)) {
      repeat = port.remember(frame, this.nowMs);
      if (port.now.edge && !this.attachment) port.block('it heard a bridge with no controller attached');
      port.update({ edge: false });
    }
    this.emit({ type: 'frame', port: port.now.number, frame }, repeat);
  }

  add(port: MockPort): void {
    this.ports.set(port.now.number, port);
    this.highestPort = Math.max(this.highestPort, port.now.number);
    this.emit({ type: 'port', port: port.now });
  }

  setLink(port: MockPort, up: boolean): void {
    if (port.now.up === up) return;
    port.changeLink(up);
    port.linkSequence = this.emit({ type: 'port', port: port.now });
    if (this.attachment) return;
    if (this.lastProtocol) this.blockAllButEdges('a link changed with no controller attached');
    port.reopenForHosts();
  }

  /** Returns the event's sequence number, or 0 if there is nobody to tell. */
  emit(body: Event['body'], repeat = false): number {
    if (!this.attachment) return 0;
    const sequence = ++this.attachment.events;
    const event = { sequence, body, ...(repeat && { repeat }) };
    const reflex = this.attachment.reflexes.meet(event);
    for (const command of reflex?.commands ?? []) this.execute(command, Infinity);
    this.attachment.peer.send({ ...event, ...(reflex && { reflex: reflex.id }) });
    if (reflex) this.applied(reflex.commands);
    return sequence;
  }

  private execute(command: Command, seenSequence: number): void {
    if (command.type === 'root') {
      const { rootId, rootPathCost, rootPort } = command;
      this.root = { rootId, rootPathCost, rootPort };
      return;
    }
    const port = this.ports.get(command.port);
    if (port?.now.up && port.linkSequence <= seenSequence) port.execute(command);
  }

  private blockAllButEdges(cause: string): void {
    this.leaseEndsMs = Infinity;
    this.root = undefined;
    for (const port of this.ports.values()) if (port.now.up && !port.now.edge) port.block(cause);
  }
}

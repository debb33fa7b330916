// Joins a Tree to the controller interface: decodes events, and keeps guarded ports out of the tree.
import type { Port, Snapshot } from '../../../proto/model.js';
import { type Bpdu, encodeBpdu } from '../../../wire/bpdu.js';
import { NO_ROOT } from '../common/election.js';
import type { Outbox } from '../common/outbox.js';
import { PortGuard } from '../common/port-guard.js';
import type { Controller, ControllerEvent, Step } from '../../controller.js';
import type { HeardBpdu, RestartInfo } from './restart.js';
import type { Tree } from './tree.js';

/** A protocol: its variables, and the procedures that change them. */
export interface TreeProtocol<T extends Tree> {
  readonly name: string;
  /** With no ports yet. */
  readonly newTree: (snapshot: Snapshot) => T;
  /** Takes up what the snapshot shows. Called once, after its ports were added. */
  readonly restart: (tree: T, info: RestartInfo) => void;
  readonly receive: (port: T['ports'][number], bpdu: Bpdu, tree: T) => void;
  /** Does all that is due, and transmits last. */
  readonly run: (tree: T) => void;
}

/** A mismatched port keeps sending, so that the neighbour sees the mismatch too, but offers no way to a root. */
const MISMATCH_HELLO_MS = 2000;

/** A port that is up. */
interface Link {
  config: Port;
  readonly guard: PortGuard;
  heardBridge: boolean;
  nextHelloMs: number;
}

export class TreeController<T extends Tree> implements Controller {
  readonly tree: T;
  private readonly outbox: Outbox;
  private readonly links = new Map<number, Link>();
  private readonly guarded = new Set<Link>();

  constructor(
    private readonly protocol: TreeProtocol<T>,
    snapshot: Snapshot,
    nowMs: number,
  ) {
    this.tree = protocol.newTree(snapshot);
    this.outbox = this.tree.outbox;
    this.tree.nowMs = nowMs;
    for (const port of snapshot.ports) if (port.up) this.addLink(port);
    const heard: HeardBpdu[] = [];
    for (const { port, frame, ageMs } of snapshot.heard) {
      const link = this.links.get(port);
      const bpdu = link && this.read(link, frame, nowMs - ageMs);
      if (bpdu) heard.push({ port, bpdu, ageMs });
    }
    for (const link of this.links.values()) this.admit(link);
    const root = snapshot.previousProtocol === protocol.name ? snapshot.root : undefined;
    protocol.restart(this.tree, { root, heard });
  }

  handle(event: ControllerEvent, nowMs: number): Step {
    this.tree.nowMs = nowMs;
    if (event.type === 'frame') this.receive(event.port, event.frame);
    else if (event.type === 'port') this.portChanged(event.port);
    else if (event.type === 'bridge') this.tree.configure(event.bridge);
    const guardsMs = this.runGuards(nowMs);
    this.protocol.run(this.tree);
    const deadlineMs = Math.min(this.tree.publish(), guardsMs);
    const commands = this.outbox.take();
    return deadlineMs === Infinity ? { commands } : { commands, deadlineMs };
  }

  private addLink(config: Port): Link {
    const link = { config, guard: new PortGuard('ieee', config), heardBridge: false, nextHelloMs: -Infinity };
    this.links.set(config.number, link);
    return link;
  }

  private portChanged(config: Port): void {
    this.outbox.portChanged(config);
    const link = this.links.get(config.number);
    if (config.up) {
      if (link) link.config = config;
      this.admit(link ?? this.addLink(config));
    } else if (link) {
      this.links.delete(config.number);
      this.guarded.delete(link);
      this.tree.removePort(config.number);
    }
  }

  private receive(number: number, frame: Uint8Array): void {
    const link = this.links.get(number);
    if (!link) return;
    const { tree } = this;
    const bpdu = this.read(link, frame, tree.nowMs);
    if (this.guarded.has(link) || link.guard.problem(tree.nowMs)) this.admit(link);
    const port = tree.port(number);
    if (!port || !bpdu) return;
    tree.noteClaim(port, bpdu);
    this.protocol.receive(port, bpdu, tree);
  }

  /** The BPDU in a frame, if it is valid by 802.1D-2004 9.3.4. */
  private read(link: Link, frame: Uint8Array, atMs: number): Bpdu | undefined {
    const message = this.tree.decode(frame);
    if (!message) return undefined;
    link.heardBridge ||= message.kind !== 'hpdu';
    if (!link.guard.hear(message, atMs) || message.kind === 'hpdu' || message.kind === 'ppdu')
      return undefined;
    if (message.kind === 'tcn') return message;
    const { vector, times } = message;
    if (vector.portId === link.config.id && vector.bridgeId === this.tree.config.id) return undefined;
    return message.kind === 'config' && times.messageAgeS >= times.maxAgeS ? undefined : message;
  }

  /** Puts a port in the tree or takes it out, as its guard says. */
  private admit(link: Link): void {
    const { config, guard } = link;
    const problem = guard.problem(this.tree.nowMs);
    if (problem === '') {
      this.guarded.delete(link);
      this.tree.setPort(config, link.heardBridge);
      return;
    }
    this.guarded.add(link);
    this.tree.removePort(config.number);
    this.outbox.setState(config.number, 'blocking');
    this.outbox.setEdge(config.number, false);
    this.outbox.setRole(config.number, 'disabled', guard.reason(), problem);
  }

  /** Returns when it must next be called. */
  private runGuards(nowMs: number): number {
    let deadlineMs = Infinity;
    for (const link of this.guarded) {
      const problem = link.guard.problem(nowMs);
      if (problem === '') this.admit(link);
      if (problem !== 'mismatch') continue;
      if (nowMs >= link.nextHelloMs) {
        const { number, address, id } = link.config;
        const bpdu = this.tree.plainBpdu({ ...NO_ROOT, bridgeId: this.tree.config.id, portId: id });
        this.outbox.send(number, encodeBpdu(address, bpdu));
        link.nextHelloMs = nowMs + MISMATCH_HELLO_MS;
      }
      deadlineMs = Math.min(deadlineMs, link.nextHelloMs, link.guard.deadlineMs(nowMs));
    }
    return deadlineMs;
  }
}

// What STP, RSTP and each of MSTP's trees have in common: the ports that take part in the tree, the election among them,
// and publishing the result. A port that is down, or kept out by a guard, is simply not among them.
import type { Bridge, Port, PortRole, PortState } from '../../../proto/model.js';
import { type Bpdu, conveysDesignated, encodeBpdu } from '../../../wire/bpdu.js';
import { type ControlMessage, decodeControl } from '../../../wire/control.js';
import { isMstBpdu } from '../../../wire/mst-bpdu.js';
import { sameBridge, type Vector } from '../../../wire/vector.js';
import { DeafNeighbour } from '../common/deaf-neighbour.js';
import {
  type Candidate,
  compareVectors,
  elect,
  type Election,
  NO_ROOT,
  offerOn,
} from '../common/election.js';
import { explainRole } from '../common/explain.js';
import { type Memo, SPEAKS_STP_SUFFIX } from '../common/memo.js';
import type { Outbox } from '../common/outbox.js';
import { lifeMsOf } from '../common/port-guard.js';
import { type Clock, firstEndMs, type Timer } from './timer.js';

/** Twice the migrate time, in which an RSTP neighbour may ignore STP. */
export const GIVE_WAY_MS = 6000;

export abstract class TreePort implements Candidate {
  readonly number: number;
  role: PortRole = 'disabled';
  /** The last vector that lost to this port's own. It only serves to explain the role. */
  rival: Vector | undefined;
  readonly deafNeighbour = new DeafNeighbour(GIVE_WAY_MS);
  /** As last published. */
  problem = '';
  memo: Memo = '';
  abstract readonly heard: Vector | undefined;
  abstract readonly state: Exclude<PortState, 'disabled'>;
  abstract readonly operEdge: boolean;
  abstract readonly timers: readonly Timer[];

  constructor(
    public config: Port,
    private readonly defaultCost: number,
  ) {
    this.number = config.number;
  }

  get id(): number {
    return this.config.id;
  }

  get cost(): number {
    return this.config.cost || this.defaultCost;
  }
}

export abstract class Tree<P extends TreePort = TreePort> implements Clock {
  nowMs = 0;
  ports: P[] = [];
  election: Election;
  rootPort: P | undefined;
  /** Something that the election depends on has changed. */
  reselect = true;
  /** The published roles and reasons may be out of date. */
  republish = true;
  private readonly byNumber = new Map<number, P>();

  constructor(
    public config: Bridge,
    readonly outbox: Outbox,
  ) {
    this.election = elect(config.id, []);
  }

  /** A BPDU in this protocol's form that makes no request. */
  abstract plainBpdu(vector: Vector): Bpdu;
  protected abstract newPort(config: Port, heardBridge: boolean): P;
  /** The timers that belong to no port. */
  protected abstract readonly timers: readonly Timer[];

  port(number: number): P | undefined {
    return this.byNumber.get(number);
  }

  configure(config: Bridge): void {
    this.config = config;
    this.reselect = true;
  }

  /** Adds a port, or changes its settings. */
  setPort(config: Port, heardBridge: boolean): void {
    const known = this.byNumber.get(config.number);
    if (known) {
      known.config = config;
    } else {
      const port = this.newPort(config, heardBridge);
      this.byNumber.set(port.number, port);
      this.ports.push(port);
    }
    this.reselect = true;
  }

  removePort(number: number): void {
    if (!this.byNumber.delete(number)) return;
    this.ports = this.ports.filter((port) => port.number !== number);
    this.reselect = true;
  }

  elect(): void {
    this.election = this.holdElection();
    this.rootPort = this.byNumber.get(this.election.rootPort);
    this.reselect = false;
    this.republish = true;
  }

  /** Negative if `a` is better, 0 if they are the same. */
  compare(a: Vector, b: Vector): number {
    return compareVectors(a, b);
  }

  roleOf(port: P): PortRole {
    const { number, heard } = port;
    if (number === this.election.rootPort) return 'root';
    if (!heard || this.compare(this.offerOn(port), heard) <= 0) return 'designated';
    return sameBridge(heard.bridgeId, this.config.id) ? 'backup' : 'alternate';
  }

  /** What the port says while it is designated. */
  offerOn(port: P): Vector {
    return offerOn(this.election, port.id);
  }

  noteRival(port: P, vector: Vector): void {
    if (port.rival && this.compare(port.rival, vector) === 0) return;
    port.rival = vector;
    this.republish = true;
  }

  /** Watches what a port hears for a neighbour that does not hear it. */
  noteClaim(port: P, bpdu: Bpdu): void {
    if (bpdu.kind === 'tcn' || port.role !== 'designated') return;
    const { vector } = bpdu;
    const senderId = isMstBpdu(bpdu) ? bpdu.mst.bridgeId : vector.bridgeId;
    const claims =
      conveysDesignated(bpdu) && vector.rootId !== NO_ROOT.rootId && !this.mayBeIgnoredBy(senderId);
    if (claims && this.compare(this.offerOn(port), vector) < 0) {
      port.deafNeighbour.hearLosing(vector, lifeMsOf(bpdu), this.nowMs);
    } else {
      port.deafNeighbour.hearOther(vector);
    }
  }

  decode(frame: Uint8Array): ControlMessage | undefined {
    return decodeControl(frame);
  }

  send(port: P, bpdu: Bpdu): void {
    if (bpdu.kind !== 'tcn') port.deafNeighbour.noteSent(bpdu.vector);
    this.outbox.send(port.number, this.encode(port, bpdu));
  }

  /** Puts roles and states in the outbox, and returns when the next timer ends. */
  publish(): number {
    let deadlineMs = firstEndMs(this.timers, Infinity);
    for (const port of this.ports) {
      this.outbox.setState(port.number, port.state);
      this.outbox.setEdge(port.number, port.operEdge);
      const { deafNeighbour } = port;
      if (port.role === 'designated') deafNeighbour.age(this.nowMs);
      else deafNeighbour.forget();
      this.republish ||= deafNeighbour.problem !== port.problem;
      port.problem = deafNeighbour.problem;
      deadlineMs = firstEndMs(port.timers, Math.min(deadlineMs, deafNeighbour.deadlineMs));
    }
    if (this.republish) this.publishRoles();
    return deadlineMs;
  }

  /** A bridge does well to ignore word of itself as the root, under a priority that it no longer has. */
  protected mayBeIgnoredBy(bridgeId: string): boolean {
    return sameBridge(this.election.rootId, bridgeId);
  }

  protected holdElection(): Election {
    return elect(this.config.id, this.ports);
  }

  protected encode(port: P, bpdu: Bpdu): Uint8Array {
    return encodeBpdu(port.config.address, bpdu);
  }

  /** `heard` is the vector that won the port's segment, or the last that lost it. */
  protected explain({ number, id, cost }: P, heard: Vector | undefined): string {
    return explainRole(this.election, { number, id, cost, heard });
  }

  protected publishRoles(): void {
    this.republish = false;
    this.outbox.setRoot(this.election);
    for (const port of this.ports) {
      const reason = port.deafNeighbour.reason ?? this.explain(port, port.heard ?? this.beatenRival(port));
      const suffix = port.memo === 'speaks-stp' ? SPEAKS_STP_SUFFIX : '';
      this.outbox.setRole(port.number, port.role, reason + suffix, port.problem, port.memo);
    }
  }

  // A port that has lost falls silent, so what it said under another root explains nothing now.
  private beatenRival(port: P): Vector | undefined {
    const { rival } = port;
    const beaten = rival?.rootId === this.election.rootId && this.compare(this.offerOn(port), rival) < 0;
    return beaten ? rival : undefined;
  }
}

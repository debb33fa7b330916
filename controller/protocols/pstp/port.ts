// One port that is up: its role, and the state machine from blocking, through the hold-down, to forwarding.
import { LEASE_MS, type Port, type PortRole } from '../../../proto/model.js';
import { decodeControl } from '../../../wire/control.js';
import { readMac, SOURCE } from '../../../wire/ethernet.js';
import { isHpdu } from '../../../wire/hpdu.js';
import type { Ppdu } from '../../../wire/ppdu.js';
import type { Vector } from '../../../wire/vector.js';
import { DeafNeighbour } from '../common/deaf-neighbour.js';
import { type Candidate, compareVectors, DEFAULT_COSTS, type Election } from '../common/election.js';
import { offerOn, roleOf } from '../common/election.js';
import { explainRole } from '../common/explain.js';
import { EDGE_REASON, hasMemo, type Memo } from '../common/memo.js';
import type { Outbox } from '../common/outbox.js';
import { lifeMsOf, PortGuard } from '../common/port-guard.js';
import { HoldDown } from './hold-down.js';
import { MAX_SUPPRESS_MS } from './root-history.js';
import { isTcn, tcnFrom } from './tcn.js';
import { Segment } from './segment.js';
import { HELLO_MS, HOLD_DOWN_MS, MAX_AGE_MS, REPEAT_MS, SILENCE_MS } from './timing.js';
import { Transmitter } from './transmitter.js';

/** A claim is repeated all through the hold-down. An answer or a TCN goes twice. */
const CLAIM_COPIES = HOLD_DOWN_MS / REPEAT_MS;
const COPIES = 2;

const STAND_IN_REASON = "it serves this bridge's own hosts until the new root port has waited";
const SILENT_REASON = 'the neighbour fell silent with the carrier up, so the link may work one way only';

/** How a port begins. */
export interface Start {
  /** It claims to be designated until then, but does not forward as such. */
  readonly listenEndsMs: number;
  /** Hold-downs that start before then are a new link's. */
  readonly newEndsMs: number;
}

/** The claim heard on the root port. */
export interface Parent {
  readonly claim: Vector;
  /** Its sender or its root differs from the last election's. */
  readonly isNew: boolean;
}

export class PstpPort {
  role: PortRole = 'disabled';
  edge: boolean;
  /** In its own right, and not as a stand-in. */
  forwarding = false;
  /** Addresses may have moved to or from this port. The bridge clears it. */
  topologyChanged = false;
  private readonly segment: Segment;
  private readonly guard: PortGuard;
  private readonly transmitter = new Transmitter();
  private readonly deafNeighbour = new DeafNeighbour(MAX_SUPPRESS_MS + HELLO_MS);
  private standsIn = false;
  private reason = '';
  private holdDown: HoldDown | undefined;
  /** Until then the bridge's path may be a claim of this port's that has come back round. */
  private echoEndsMs = -Infinity;
  private hpduPending = false;
  /** Our vector for this port, whatever its role. */
  private offer: Vector | undefined;
  /** What keeps the port out of the tree. */
  private problem = '';
  /** A problem that does not, as last published. */
  private warning = '';

  constructor(
    public settings: Port,
    private readonly start: Start,
    private readonly outbox: Outbox,
  ) {
    this.edge = settings.edge;
    this.segment = new Segment(settings.pointToPoint, settings.problem === 'silent');
    this.guard = new PortGuard('pstp', settings);
  }

  /** Carries on from an earlier PSTP controller, whose port states still hold. */
  resume(offer: Vector): void {
    const { role, state } = this.settings;
    this.offer = offer;
    if (role === 'designated') {
      this.segment.dropInferior(offer);
      this.transmitter.advertised = offer;
    }
    // A port that opened as an edge port, and has heard a bridge since, has served no hold-down.
    this.forwarding = state === 'forwarding' && (this.edge || !hasMemo(this.settings, 'edge'));
    if (this.forwarding || role === 'alternate' || role === 'backup') this.role = role;
  }

  /** Takes in a frame from before this controller attached. */
  replay(frame: Uint8Array, ageMs: number, nowMs: number): void {
    // The last controller kept the port open through that silence, so the HPDU was no bridge's.
    if (isHpdu(frame) && this.settings.state === 'forwarding' && ageMs > SILENCE_MS + LEASE_MS) return;
    // The age of a claim says nothing of the link: its sender may have given way long ago.
    const ignoredFromMs = this.segment.silent ? SILENCE_MS : isHpdu(frame) ? Infinity : MAX_AGE_MS;
    this.segment.hadBridge ||= decodeControl(frame) !== undefined;
    if (ageMs < ignoredFromMs) this.hear(frame, nowMs - ageMs);
  }

  /** Takes in a control frame, and says whether there is anything to act on. */
  hear(frame: Uint8Array, atMs: number): boolean {
    const message = decodeControl(frame);
    if (!message) return false;
    const { segment } = this;
    if (this.edge) {
      this.edge = false;
      this.role = 'disabled';
      this.block();
      segment.changed = true;
    }
    if (!this.guard.hear(message, atMs)) return true;
    if (message.kind === 'hpdu' && this.hearHpdu(message.source, atMs)) return true;
    if (message.kind === 'ppdu' && this.hearPpdu(readMac(frame, SOURCE), message, atMs)) return true;
    return segment.changed || (this.holdDown !== undefined && atMs >= this.holdDown.dueMs);
  }

  /** Lets time pass, and says whether the election must be held again. */
  age(nowMs: number): boolean {
    const { segment, deafNeighbour } = this;
    segment.pointToPoint = this.settings.pointToPoint;
    if (segment.expire(nowMs) && this.role === 'designated') this.topologyChanged = true;
    const problem = this.guard.problem(nowMs) || (segment.silent ? 'silent' : '');
    deafNeighbour.age(nowMs);
    const changed = segment.changed || problem !== this.problem || deafNeighbour.problem !== this.warning;
    this.problem = problem;
    return changed;
  }

  candidate(): Candidate {
    const { number, id, cost } = this.settings;
    return {
      number,
      id,
      cost: cost || DEFAULT_COSTS.pstp,
      heard: this.problem ? undefined : this.segment.heard,
    };
  }

  /** Takes the role that the election gives. */
  takeRole(election: Election, parent: Parent | undefined, nowMs: number): void {
    const { segment, transmitter } = this;
    const candidate = this.candidate();
    const { heard } = candidate;
    const offer = offerOn(election, candidate.id);
    const worse = this.offer !== undefined && isFarther(offer, this.offer);
    const offerChanged = !this.offer || compareVectors(offer, this.offer) !== 0;
    this.offer = offer;

    let role = this.problem ? 'disabled' : roleOf(election, candidate);
    // The sender of a suppressed root thinks itself designated: tell it what we know, and stay blocked.
    const suppressed = role === 'alternate' && heard!.rootId < election.rootId;
    if (suppressed) role = 'designated';

    if (role !== this.role) this.changeRole(role, nowMs);
    if (role === 'designated' && !this.edge) {
      const echoing = this.watchEcho(parent, nowMs);
      if (suppressed) this.block();
      else if (worse || (!this.holdDown && (echoing || !this.forwarding))) this.hold(nowMs);
      if (offerChanged) transmitter.update(offer, nowMs);
      segment.dropInferior(offer);
    } else if (heard && transmitter.advertised && compareVectors(transmitter.advertised, heard) < 0) {
      // The winner may be giving way to what we last said, and then both would be quiet.
      this.sendTcn(nowMs);
    }
    segment.changed = false;
    this.reason = suppressed ? suppressedReason(heard!) : this.explain(election, candidate);
    this.publishRole();
    this.outbox.setEdge(candidate.number, this.edge);
  }

  /** Cuts a new root port's hold-down short. However stale its claim, held designated ports keep a loop out. */
  failOver(nowMs: number): void {
    this.holdDown = HoldDown.failover(nowMs);
  }

  /** Opens the port whatever its role, or ends that: see stand-in.ts. */
  standIn(standsIn: boolean, nowMs: number): void {
    if (standsIn === this.standsIn) return;
    this.standsIn = standsIn;
    this.topologyChanged = true;
    if (this.role === 'alternate') this.sendTcn(nowMs);
    this.publishRole();
    this.publishState();
  }

  /** The controller was not running, so what it reads next is old and proves nobody alive. */
  stalled(nowMs: number): void {
    if (this.holdDown) this.hold(nowMs);
  }

  /** Ends the hold-down if it is over, and publishes the state. `idle`: no event was waiting. */
  advance(idle: boolean, nowMs: number): void {
    if (this.holdDown?.tryToEnd(this.segment.stalestMs(), idle, nowMs)) {
      this.holdDown = undefined;
      this.forwarding = this.topologyChanged = true;
    }
    this.publishState();
  }

  /** Tells the link's designated bridge that addresses may have moved, and that this port claims nothing. */
  sendTcn(nowMs: number): void {
    this.transmitter.request(COPIES, nowMs);
  }

  /** `hello` is true once a second. */
  transmit(source: string, hpdu: Uint8Array, hello: boolean, nowMs: number): void {
    const { transmitter, outbox, settings } = this;
    const designated = this.role === 'designated';
    // An IEEE neighbour takes only a PPDU as proof of a mismatch.
    if (hello && (designated ? !this.edge : this.problem === 'mismatch')) transmitter.request(1, nowMs);
    const due = nowMs >= transmitter.deadlineMs;
    if (hello || (due && this.hpduPending)) outbox.send(settings.number, hpdu);
    if (!due) return;
    this.hpduPending = false;
    const vector = designated ? this.offer! : tcnFrom(this.offer!);
    this.deafNeighbour.noteSent(vector);
    outbox.send(settings.number, transmitter.emit(source, vector, nowMs));
  }

  deadlineMs(nowMs: number): number {
    // A hold-down that is past its time waits for an HPDU, or for the neighbour to be given up.
    const openMs = this.holdDown && this.holdDown.dueMs > nowMs ? this.holdDown.dueMs : Infinity;
    return Math.min(
      openMs,
      this.transmitter.deadlineMs,
      this.segment.deadlineMs,
      this.guard.deadlineMs(nowMs),
      this.deafNeighbour.deadlineMs,
    );
  }

  private publishState(): void {
    this.outbox.setState(this.settings.number, this.forwarding || this.standsIn ? 'forwarding' : 'blocking');
  }

  private publishRole(): void {
    // As a root port, the next controller will block it unless it wins the election.
    const [role, reason] = this.standsIn ? (['root', STAND_IN_REASON] as const) : [this.role, this.reason];
    const memo: Memo = this.edge && !this.problem ? 'edge' : '';
    this.warning = this.deafNeighbour.problem;
    this.outbox.setRole(this.settings.number, role, reason, this.problem || this.warning, memo);
  }

  private hearHpdu(source: string, atMs: number): boolean {
    if (!this.segment.hearHello(source, atMs) || !this.holdDown || this.role !== 'designated') return false;
    // Its first claim may have been lost, and ours too.
    this.holdDown.dispute(false, atMs);
    this.transmitter.request(CLAIM_COPIES, atMs);
    return true;
  }

  private hearPpdu(source: string, ppdu: Ppdu, atMs: number): boolean {
    const { segment, deafNeighbour } = this;
    const { vector, sequence } = ppdu;
    const offer = this.role === 'designated' ? this.offer : undefined;
    segment.hadBridge = true;
    // Some implementations claim on every port. One that hears us at least takes our root.
    const ignoresUs = offer && offer.rootId < vector.rootId && !isTcn(vector);
    if (ignoresUs) deafNeighbour.hearLosing(vector, lifeMsOf(ppdu), atMs);
    else deafNeighbour.hearOther(vector);
    if (isTcn(vector)) {
      segment.hearTcn(source, vector, atMs);
      this.topologyChanged ||= offer !== undefined;
      return true;
    }
    const claimAge = segment.hearClaim(source, vector, offer, atMs);
    if (offer && compareVectors(offer, vector) < 0) {
      this.holdDown?.dispute(claimAge !== 'new', atMs);
      if (claimAge === 'steady') return false;
      this.transmitter.request(COPIES, atMs);
      this.topologyChanged = true;
      // A newcomer that had our claim and no HPDU would believe it until max age, were we to die now.
      this.hpduPending ||= sequence === 0;
    }
    return claimAge !== 'steady';
  }

  private changeRole(role: PortRole, nowMs: number): void {
    const claimed = this.role === 'designated' && this.transmitter.advertised !== undefined;
    const joins = this.role === 'disabled';
    this.role = role;
    this.echoEndsMs = -Infinity;
    this.transmitter.cancel();
    this.deafNeighbour.forget();
    this.block();
    if (role === 'root') this.hold(nowMs);
    else if (role === 'designated' && this.edge) this.forwarding = true;
    else if (role === 'designated') this.transmitter.request(1, nowMs);
    // The designated bridge cannot see this end block, unless it has just heard a claim from it.
    else if (role !== 'disabled' && !claimed) this.sendTcn(nowMs);
    // HPDUs alone do not yet tell the neighbour that this is a bridge.
    if (role === 'root' && joins) this.sendTcn(nowMs);
  }

  private block(): void {
    this.topologyChanged ||= this.forwarding;
    this.forwarding = false;
    this.holdDown = undefined;
  }

  private hold(nowMs: number): void {
    this.block();
    this.holdDown = new HoldDown(nowMs, nowMs < this.start.newEndsMs, this.notBeforeMs());
    if (this.role === 'designated')
      this.transmitter.request(this.segment.hasNeighbours ? CLAIM_COPIES : 1, nowMs);
  }

  /**
   * A neighbour that stopped hearing us a moment ago still passes our old claim on, and looks alive.
   * Only a new parent can close that circle, and it is open again once the path cannot be that claim.
   */
  private watchEcho(parent: Parent | undefined, nowMs: number): boolean {
    const suspect = parent && this.segment.hasNeighbours && (parent.isNew || nowMs < this.echoEndsMs);
    this.echoEndsMs = suspect ? this.transmitter.echoEndsMs(parent.claim, nowMs) : -Infinity;
    if (this.holdDown) this.holdDown.notBeforeMs = this.notBeforeMs();
    return nowMs < this.echoEndsMs;
  }

  private notBeforeMs(): number {
    return this.role === 'designated' ? Math.max(this.start.listenEndsMs, this.echoEndsMs) : -Infinity;
  }

  private explain(election: Election, candidate: Candidate): string {
    if (this.problem) return this.problem === 'silent' ? SILENT_REASON : this.guard.reason();
    if (this.edge) return EDGE_REASON;
    if (this.deafNeighbour.reason) return this.deafNeighbour.reason;
    const { rival } = this.segment;
    const beaten = this.role === 'designated' && rival && compareVectors(this.offer!, rival) < 0;
    return explainRole(election, beaten ? { ...candidate, heard: rival } : candidate);
  }
}

function isFarther(a: Vector, b: Vector): boolean {
  return a.rootId === b.rootId ? a.rootPathCost > b.rootPathCost : a.rootId > b.rootId;
}

function suppressedReason({ rootId }: Vector): string {
  return `blocked while it hears of root ${rootId}, which seems to be gone`;
}

// One PSTP bridge. Every event runs the same steps: age, elect if anything changed, open, flush, send.
import type { Bridge, Port, Snapshot } from '../../../proto/model.js';
import { encodeHpdu } from '../../../wire/hpdu.js';
import { type Candidate, elect, type Election, offerOn } from '../common/election.js';
import { Outbox } from '../common/outbox.js';
import type { ControllerEvent, Step } from '../../controller.js';
import { PstpPort, type Start } from './port.js';
import { type Path, RootHistory, sameParent } from './root-history.js';
import { StandIn } from './stand-in.js';
import { FLUSH_GAP_MS, HELLO_MS, HOLD_DOWN_MS, LISTEN_MS, REACTION_MS, SHARED_LISTEN_MS } from './timing.js';

export const NAME = 'pstp';

export class PstpBridge {
  private bridge: Bridge;
  private readonly outbox: Outbox;
  private readonly hpdu: Uint8Array;
  /** The ports that are up. */
  private readonly ports = new Map<number, PstpPort>();
  private readonly history = new RootHistory();
  /** Links that are up by then are part of a cold start. */
  private readonly coldEndsMs: number;
  private helloMs: number;
  private electMs = -Infinity;
  private standIn: StandIn | undefined;
  private topologyChanged = false;
  private flushedMs = -Infinity;
  private deadlineMs = Infinity;

  constructor(snapshot: Snapshot, nowMs: number) {
    const { bridge, root, previousProtocol } = snapshot;
    this.bridge = bridge;
    this.outbox = new Outbox(snapshot);
    this.hpdu = encodeHpdu(bridge.address);
    this.helloMs = nowMs;
    this.coldEndsMs = previousProtocol === '' ? nowMs + HELLO_MS : -Infinity;
    for (const port of snapshot.ports) if (port.up) this.addPort(port, previousProtocol !== NAME, nowMs);
    for (const { port, frame, ageMs } of snapshot.heard) this.ports.get(port)?.replay(frame, ageMs, nowMs);
    if (!root || previousProtocol !== NAME) return;
    const before = { ...root, bridgeId: bridge.id, candidates: [] };
    for (const port of this.ports.values()) port.resume(offerOn(before, port.settings.id));
  }

  handle(event: ControllerEvent, nowMs: number): Step {
    if (nowMs > this.deadlineMs + REACTION_MS) for (const port of this.ports.values()) port.stalled(nowMs);
    if (event.type === 'frame') {
      const news = this.ports.get(event.port)?.hear(event.frame, nowMs);
      if (!news && nowMs < this.deadlineMs) return { commands: [], deadlineMs: this.deadlineMs };
    }
    if (event.type === 'port') this.changePort(event.port, nowMs);
    if (event.type === 'bridge') this.bridge = event.bridge;
    if (event.type === 'port' || event.type === 'bridge') this.electMs = nowMs;

    for (const port of this.ports.values()) if (port.age(nowMs)) this.electMs = nowMs;
    if (nowMs >= this.electMs) this.assignRoles(nowMs);
    this.advance(event.type === 'tick', nowMs);
    this.transmit(nowMs);
    return { commands: this.outbox.take(), deadlineMs: this.deadlineMs };
  }

  private addPort(settings: Port, newLink: boolean, nowMs: number): void {
    // A cold start has no time to wait for a slow implementation's first PPDU.
    const cableMs = nowMs < this.coldEndsMs ? 0 : LISTEN_MS;
    const start: Start = {
      listenEndsMs: nowMs + (settings.pointToPoint ? cableMs : SHARED_LISTEN_MS),
      newEndsMs: newLink ? nowMs + HOLD_DOWN_MS : -Infinity,
    };
    this.ports.set(settings.number, new PstpPort(settings, start, this.outbox));
  }

  private changePort(settings: Port, nowMs: number): void {
    this.outbox.portChanged(settings);
    const port = this.ports.get(settings.number);
    if (!settings.up) {
      this.topologyChanged ||= port?.edge === false;
      this.ports.delete(settings.number);
      if (this.standIn?.port === port) this.standIn = undefined;
    } else if (port) {
      port.settings = settings;
    } else {
      this.addPort(settings, true, nowMs);
      this.outbox.send(settings.number, this.hpdu);
    }
  }

  private assignRoles(nowMs: number): void {
    const old = this.history.path;
    const candidates = [...this.ports.values()].map((port) => port.candidate());
    let election = this.elect(candidates, nowMs);
    while (!this.history.adopt(pathOf(election), nowMs)) election = this.elect(candidates, nowMs);
    this.electMs = Math.min(
      ...candidates.map((port) => this.suppressedUntilMs(port)).filter((atMs) => atMs > nowMs),
    );
    const { path } = this.history;
    const parent = path && {
      claim: path.claim,
      isNew: !sameParent(old, path.port, path.claim) || old?.claim.rootId !== path.claim.rootId,
    };
    this.outbox.setRoot(election);
    const rootPort = this.ports.get(election.rootPort);
    const failsOver = old && !this.ports.has(old.port) && rootPort?.role === 'alternate';
    for (const port of this.ports.values()) port.takeRole(election, parent, nowMs);
    if (!failsOver) return;
    rootPort.failOver(nowMs);
    this.standIn?.port.standIn(false, nowMs);
    this.standIn = new StandIn(rootPort, nowMs);
  }

  /** An election among the claims that can be trusted. */
  private elect(candidates: readonly Candidate[], nowMs: number): Election {
    const trusted = candidates.map((port) =>
      nowMs < this.suppressedUntilMs(port) ? { ...port, heard: undefined } : port,
    );
    return elect(this.bridge.id, trusted);
  }

  private suppressedUntilMs({ number, heard }: Candidate): number {
    return heard ? this.history.suppressedUntilMs(this.bridge.id, number, heard) : -Infinity;
  }

  /** Opens the ports that are ready. After any change, forgets addresses and tells the way to the root. */
  private advance(idle: boolean, nowMs: number): void {
    for (const port of this.ports.values()) port.advance(idle, nowMs);
    this.standIn?.update(this.ports.values(), nowMs);
    for (const port of this.ports.values()) {
      this.topologyChanged ||= port.topologyChanged;
      port.topologyChanged = false;
    }
    if (!this.topologyChanged || nowMs < this.flushedMs + FLUSH_GAP_MS) return;
    this.topologyChanged = false;
    this.flushedMs = nowMs;
    for (const [number, port] of this.ports) {
      if (!port.edge) this.outbox.flush(number);
      if (port.role === 'root') port.sendTcn(nowMs);
    }
  }

  private transmit(nowMs: number): void {
    const hello = nowMs >= this.helloMs;
    // Keep to the beat, but make up for no hello that a stall has missed.
    if (hello) this.helloMs = Math.max(this.helloMs + HELLO_MS, nowMs + HELLO_MS / 2);
    const flushMs = this.topologyChanged ? this.flushedMs + FLUSH_GAP_MS : Infinity;
    this.deadlineMs = Math.min(
      this.helloMs,
      this.electMs,
      flushMs,
      this.standIn?.deadlineMs(nowMs) ?? Infinity,
    );
    for (const port of this.ports.values()) {
      port.transmit(this.bridge.address, this.hpdu, hello, nowMs);
      this.deadlineMs = Math.min(this.deadlineMs, port.deadlineMs(nowMs));
    }
  }
}

function pathOf({ candidates, rootPort, rootPathCost }: Election): Path | undefined {
  const claim = candidates.find(({ number }) => number === rootPort)?.heard;
  return claim && { port: rootPort, claim, cost: rootPathCost };
}

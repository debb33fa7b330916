// Passes on what bridges say to one another, so that to them a switch with no tree is one shared segment.
import type { Port, Snapshot } from '../../../proto/model.js';
import { MAX_FRAME_BYTES } from '../../../proto/validate.js';
import { toHex } from '../../../wire/bytes.js';
import { type ControlMessage, decodeControl, isHostProtocol } from '../../../wire/control.js';
import { isToBridgeGroup, readMac, SOURCE } from '../../../wire/ethernet.js';
import { encodeHpdu } from '../../../wire/hpdu.js';
import { NO_ROOT } from '../common/election.js';
import type { Outbox } from '../common/outbox.js';

/** Just under the shortest hello time, so that each hello is a new frame. */
const WINDOW_MS = 900;
/** How often the same bytes pass within the window. A bridge may say one thing, then another, then the first again. */
const MAX_COPIES = 3;
/** Bounds memory under a flood of forged senders. */
const MAX_PSTP_BRIDGES = 4096;

/** A port that is up. */
interface Link {
  edge: boolean;
  answeredMs: number;
}

export class Relay {
  private readonly hpdu: Uint8Array;
  private readonly links = new Map<number, Link>();
  /** The addresses that have sent a PPDU, the longest silent first. Any other's HPDU may be a host's. */
  private readonly pstpBridges = new Set<string>();
  /** By their bytes, oldest first. */
  private readonly recent = new Map<string, { port: number; endsMs: number; copies: number }>();

  constructor(
    { bridge, ports, heard }: Snapshot,
    private readonly outbox: Outbox,
  ) {
    this.hpdu = encodeHpdu(bridge.address);
    for (const port of ports) this.portChanged(port);
    for (const { frame } of heard) if (decodeControl(frame)?.kind === 'ppdu') this.notePstpBridge(frame);
  }

  portChanged({ number, up, edge }: Port): void {
    if (!up) this.links.delete(number);
    else if (!this.links.has(number)) this.links.set(number, { edge, answeredMs: -Infinity });
  }

  hear(port: number, frame: Uint8Array, nowMs: number): void {
    const link = this.links.get(port);
    if (!link) return;
    const message = decodeControl(frame);
    const hello = message?.kind === 'hpdu';
    if (hello) this.answerHello(port, link, nowMs);
    if (message?.kind === 'ppdu') this.notePstpBridge(frame);
    // What does not decode may be the format of somebody's own controller.
    const passes = hello
      ? this.pstpBridges.has(message.source)
      : isToBridgeGroup(frame) && !isHostProtocol(frame);
    if (!passes || frame.length > MAX_FRAME_BYTES) return;
    if (message) link.edge = false;
    if (!this.admit(port, frame, hello, nowMs)) return;
    const moved = message && tellsOfChange(message);
    for (const [number, { edge }] of this.links) {
      if (moved && !edge) this.outbox.flush(number);
      if (number !== port) this.outbox.send(number, frame);
    }
  }

  /** PSTP blocks a cable that falls silent, as this one would when the last other bridge behind it left. */
  private answerHello(port: number, link: Link, nowMs: number): void {
    // Another switch like this one answers the answer.
    if (nowMs < link.answeredMs + WINDOW_MS) return;
    link.answeredMs = nowMs;
    this.outbox.send(port, this.hpdu);
  }

  private notePstpBridge(frame: Uint8Array): void {
    const { pstpBridges } = this;
    const source = readMac(frame, SOURCE);
    pstpBridges.delete(source);
    pstpBridges.add(source);
    if (pstpBridges.size > MAX_PSTP_BRIDGES) pstpBridges.delete(pstpBridges.values().next().value!);
  }

  /**
   * Keeps frames from circling in a loop that nobody breaks. The same bytes on another port have come round
   * one, unless they are a `hello`, which a bridge sends alike on all its ports.
   */
  private admit(port: number, frame: Uint8Array, hello: boolean, nowMs: number): boolean {
    const { recent } = this;
    for (const [key, { endsMs }] of recent) {
      if (endsMs > nowMs) break;
      recent.delete(key);
    }
    const key = toHex(frame);
    const first = recent.get(key) ?? { port, endsMs: nowMs + WINDOW_MS, copies: 0 };
    recent.set(key, first);
    return (hello || port === first.port) && ++first.copies <= MAX_COPIES;
  }
}

function tellsOfChange(message: ControlMessage): boolean {
  if (message.kind === 'hpdu') return false;
  if (message.kind === 'ppdu') return message.vector.rootId === NO_ROOT.rootId;
  return message.kind === 'tcn' || message.topologyChange;
}

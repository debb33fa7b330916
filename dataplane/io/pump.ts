// The frame loop of all the process's switches: a batch in from the sockets, a verdict on each frame, a batch out.
import type { SwitchCore } from '../core/switch-core.js';
import type { SwitchPort } from '../core/switch-port.js';
import type { FastPath } from '../kernel/fast-path.js';
import { loadAddon } from './addon.js';
import { Egress } from './egress.js';
import { FrameBuffers, RECEIVE_BYTES, RECEIVE_FAULTS, RECEIVED_WORDS } from './frame-buffers.js';
import { PacketInSender } from './packet-in.js';
import type { PortSockets } from './port-sockets.js';

/** How long frames may hold the event loop, before gRPC, link events and control frames have a turn. */
const TURN_MS = 1;
/** With this many frames in a turn, more are about to come: waiting for them costs less than being woken. */
const BUSY_FRAMES = 64;
/** A super-frame counts for the segments in it, taken to be of this size. */
const SEGMENT_BYTES = 1024;
const BUSY_WAIT_US = 30;

/** What the pump keeps for one switch. */
export interface PumpedSwitch {
  readonly core: SwitchCore;
  readonly egress: Egress;
  fastPath?: FastPath;
  /** By port number. */
  readonly sockets: (PortSockets | undefined)[];
  /** One of its frames has thrown. */
  readonly fail: (error: unknown) => void;
}

export class Pump {
  private static instance: Pump | undefined;

  private readonly addon = loadAddon();
  private readonly buffers = new FrameBuffers(this.addon);
  private readonly packetIns = new PacketInSender(this.buffers);
  /** By the ID of the port's sockets. */
  private readonly ingresses: ({ port: SwitchPort; owner: PumpedSwitch } | undefined)[] = [];
  /** The next turn will come without a wake-up. */
  private booked = false;
  private batchBytes = 0;
  /** Those that were offered frames of this batch. */
  private readonly fastPaths: FastPath[] = [];

  static get shared(): Pump {
    return (this.instance ??= new Pump());
  }

  private constructor() {
    const { bytes, received, outgoing } = this.buffers;
    this.addon.shareBuffers(bytes, RECEIVE_BYTES, received, outgoing, () => {
      if (!this.booked) this.turn(false);
    });
  }

  addSwitch(core: SwitchCore, fail: (error: unknown) => void): PumpedSwitch {
    return { core, egress: new Egress(this.buffers, core.forwarder), sockets: [], fail };
  }

  addPort(owner: PumpedSwitch, sockets: PortSockets): void {
    const { id, port } = sockets;
    owner.sockets[port.number] = sockets;
    this.ingresses[id] = { port, owner };
    this.addon.startReading(id);
  }

  removePort(owner: PumpedSwitch, { id, port }: PortSockets): void {
    owner.sockets[port.number] = undefined;
    this.ingresses[id] = undefined;
  }

  private turn(wasBusy: boolean): void {
    let endMs = 0;
    let frames = 0;
    for (;;) {
      const count = this.addon.receive(wasBusy || frames >= BUSY_FRAMES ? BUSY_WAIT_US : 0);
      if (count === 0) return this.rest();
      const nowMs = performance.now();
      endMs ||= nowMs + TURN_MS;
      this.batchBytes = 0;
      for (let entry = 0, end = count * RECEIVED_WORDS; entry < end;) entry = this.forward(entry, end, nowMs);
      for (let fastPath; (fastPath = this.fastPaths.pop());) fastPath.settle();
      frames += count + Math.floor(this.batchBytes / SEGMENT_BYTES);
      if (nowMs >= endMs) return this.bookTurn(frames >= BUSY_FRAMES);
    }
  }

  /** Forwards the batch's frames from `entry` on, while they are one switch's. Returns where it stopped. */
  private forward(entry: number, end: number, nowMs: number): number {
    const { buffers, ingresses } = this;
    const { bytes, received } = buffers;
    const owner = ingresses[received[entry]!]?.owner;
    if (!owner) return entry + RECEIVED_WORDS; // Its switch has failed, earlier in this batch.
    const { core, egress, fastPath } = owner;
    if (fastPath) this.fastPaths.push(fastPath);
    buffers.outlets = owner.sockets;
    try {
      core.advance(nowMs);
      for (; entry < end; entry += RECEIVED_WORDS) {
        const ingress = ingresses[received[entry]!];
        if (ingress?.owner !== owner) break;
        buffers.ingress = ingress.port;
        const at = received[entry + 1]!;
        const length = received[entry + 2]!;
        if (length < 0) {
          ingress.port.countDrop(RECEIVE_FAULTS[-1 - length]!);
          continue;
        }
        const verdict = core.receive(ingress.port, bytes, at, length);
        fastPath?.offer(ingress.port, verdict, bytes, at);
        if (verdict.action === 'packet-in') this.packetIns.send(core.control, ingress.port, verdict, at);
        else egress.send(verdict, at, length);
        this.batchBytes += length;
      }
      egress.flush();
    } catch (error) {
      buffers.flush();
      owner.fail(error);
    }
    return entry;
  }

  /** Under load, come back without being woken, and spare a busy port's sender the cost of trying. */
  private bookTurn(busy: boolean): void {
    this.booked = true;
    this.addon.mutePort(this.buffers.received[0]!);
    setImmediate(() => this.turn(busy));
  }

  private rest(): void {
    if (this.booked) this.addon.unmutePorts();
    this.booked = false;
  }
}

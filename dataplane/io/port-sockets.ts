// A port's sockets on one interface. If the interface goes and another takes its name, the port gets new ones.
import { constants } from 'node:os';
import { decodeTag } from '../../wire/tag.js';
import type { SwitchPort } from '../core/switch-port.js';
import { loadAddon, systemError } from './addon.js';
import { EgressQueue, QDISC_MS } from './egress-queue.js';
import { countRefusal, type Outlet } from './frame-buffers.js';
import type { Interface } from './links.js';
import type { Namespace } from './namespace.js';
import { OFFLOAD_BYTES } from './offload/offload-header.js';
import { ROOT } from './qdiscs.js';
import { shapingOf, UNSHAPED } from './shaping.js';
import { CONTROL_PRIORITY, socketFilter } from './socket-filters.js';

const DATA_FILTER = socketFilter('data');
const CONTROL_FILTER = socketFilter('control');
const MAX_SEND_BUFFER_BYTES = 4 * 2 ** 20;
const MIN_SEND_BUFFER_BYTES = 16 * 1024;
/** The root qdiscs that keep no frame: that of a veth, and that of an interface that has never been up. */
const NO_QUEUE = ['noqueue', 'noop'];

export interface RingSize {
  readonly slotBytes: number;
  /** With none, each frame costs a system call, and an idle port no memory. */
  readonly slots: number;
}

export class PortSockets implements Outlet {
  /** What the addon knows the port by. */
  readonly id: number;
  pacer: EgressQueue | undefined = undefined;
  maxBurstBytes = Infinity;
  /** The kind of the root qdisc, which a link's own report may be too old to tell. */
  qdisc = 'noop';
  private readonly queue: EgressQueue;
  private timer: NodeJS.Timeout | undefined;
  private readonly addon = loadAddon();
  private state: 'binding' | 'bound' | 'closed' = 'bound';

  constructor(
    readonly port: SwitchPort,
    readonly namespace: Namespace,
    /** As last reported. */
    public link: Interface,
    /** The last frame that was held back has left. */
    private readonly onEmpty: () => void,
  ) {
    this.id = namespace.run(() => this.addon.openPort(DATA_FILTER, CONTROL_FILTER, CONTROL_PRIORITY));
    this.queue = new EgressQueue(port, {
      sendData: (frame) => this.addon.sendData(this.id, frame),
      sendControl: (frame) => this.addon.sendControl(this.id, frame),
      wakeAfter: (delayMs) => {
        clearTimeout(this.timer);
        this.timer = setTimeout(() => this.drain(), delayMs);
        this.pacer = this.queue;
      },
    });
  }

  /** Whether a frame may have to wait on its way out, in a qdisc or here. Then none may go round the sockets. */
  get queueing(): boolean {
    return !NO_QUEUE.includes(this.qdisc) || !this.queue.empty;
  }

  /** Reads the interface's qdiscs. `kind` is that of the root, if a report has just named it. */
  followQdiscs(kind?: string): void {
    const qdiscs = kind && NO_QUEUE.includes(kind) ? [] : this.namespace.qdiscsOf(this.link.index, kind);
    this.qdisc = qdiscs.find(({ parent }) => parent === ROOT)?.kind ?? kind ?? 'noop';
    const shaping = qdiscs.length > 0 ? this.namespace.run(() => shapingOf(qdiscs)) : UNSHAPED;
    this.queue.reshape(shaping, performance.now());
    this.maxBurstBytes = (shaping.bytesPerS * QDISC_MS) / 1000;
    // Should the link be slower than its settings say, the socket's buffer is what keeps the qdisc short.
    const bytes = shaping.unfinished ? 0 : Math.min(2 * this.maxBurstBytes, MAX_SEND_BUFFER_BYTES);
    this.addon.setSendBuffer(this.id, Math.max(bytes, MIN_SEND_BUFFER_BYTES));
    this.choosePacer();
  }

  /** No frame may be sent or read until this has ended. */
  async bind({ slotBytes, slots }: RingSize): Promise<void> {
    this.state = 'binding';
    // A virtual machine may hand over a super-frame that would stop a ring.
    const isTap = this.link.kind === 'tun';
    const errno = await new Promise<number>((done) =>
      this.addon.bindPort(this.id, this.link.index, slotBytes, isTap ? 0 : slots, isTap, done),
    );
    if (this.closed) this.addon.closePort(this.id);
    else this.state = 'bound';
    if (errno !== 0) throw systemError(errno);
  }

  get closed(): boolean {
    return this.state === 'closed';
  }

  close(): void {
    clearTimeout(this.timer);
    if (this.state === 'bound') this.addon.closePort(this.id);
    this.state = 'closed';
  }

  sendControl(frame: Uint8Array): void {
    if (this.queueing) return this.queue.addControl(frame, performance.now());
    const errno = this.addon.sendControl(this.id, frame);
    if (errno !== 0) countRefusal(this.port, frame.length, errno);
  }

  /** A controller's data frame waits its turn like any other, so that BPDUs do not wait behind it. */
  sendPacket(frame: Uint8Array): void {
    const { port, queue } = this;
    if (!this.queueing) return this.sendControl(frame);
    const nowMs = performance.now();
    if (!queue.hasRoom(OFFLOAD_BYTES + frame.length, nowMs))
      return countRefusal(port, frame.length, constants.errno.ENOBUFS);
    // The queue counts it when it leaves.
    port.counters.txFrames--;
    port.counters.txBytes -= frame.length;
    const bytes = Buffer.concat([Buffer.alloc(OFFLOAD_BYTES), frame]);
    const vlan = decodeTag(frame)?.vlan ?? port.config.untaggedVlan;
    queue.addData({ bytes, segments: 1, headerBytes: 0, ingress: port, vlan }, nowMs);
  }

  /** Counts what the kernel dropped before we could read it. */
  collectOverflows(): void {
    const [forWantOfRoom, atStoppedRing] = this.addon.takeLosses(this.id);
    if (forWantOfRoom > 0) this.port.countDrop('rx-overflow', forWantOfRoom);
    if (atStoppedRing > 0) this.port.countDrop('bad-offload', atStoppedRing);
  }

  private drain(): void {
    this.queue.drain(performance.now());
    this.choosePacer();
    if (!this.queueing) this.onEmpty();
  }

  private choosePacer(): void {
    const { shaping, empty } = this.queue;
    this.pacer = shaping.bytesPerS < Infinity || shaping.unfinished || !empty ? this.queue : undefined;
  }
}

// A port's sockets on one interface. If the interface goes and another takes its name, the port gets new ones.
import type { SwitchPort } from '../core/switch-port.js';
import { loadAddon, systemError } from './addon.js';
import { countRefusal, type Outlet } from './frame-buffers.js';
import type { Interface } from './links.js';
import type { Namespace } from './namespace.js';
import { socketFilter } from './socket-filters.js';

const DATA_FILTER = socketFilter('data');
const CONTROL_FILTER = socketFilter('control');

export interface RingSize {
  readonly slotBytes: number;
  /** With none, each frame costs a system call, and an idle port no memory. */
  readonly slots: number;
}

export class PortSockets implements Outlet {
  /** What the addon knows the port by. */
  readonly id: number;
  private readonly addon = loadAddon();
  private state: 'binding' | 'bound' | 'closed' = 'bound';

  constructor(
    readonly port: SwitchPort,
    readonly namespace: Namespace,
    /** As last reported. */
    public link: Interface,
  ) {
    this.id = namespace.run(() => this.addon.openPort(DATA_FILTER, CONTROL_FILTER));
  }

  /** Nothing but `close` may be called until this has ended. */
  async bind({ slotBytes, slots }: RingSize): Promise<void> {
    this.state = 'binding';
    const errno = await new Promise<number>((done) =>
      this.addon.bindPort(this.id, this.link.index, slotBytes, slots, done),
    );
    if (this.closed) this.addon.closePort(this.id);
    else this.state = 'bound';
    if (errno !== 0) throw systemError(errno);
  }

  get closed(): boolean {
    return this.state === 'closed';
  }

  close(): void {
    if (this.state === 'bound') this.addon.closePort(this.id);
    this.state = 'closed';
  }

  sendControl(frame: Uint8Array): void {
    const errno = this.addon.sendControl(this.id, frame);
    if (errno !== 0) countRefusal(this.port, frame.length, errno);
  }

  /** Counts what the kernel dropped before we could read it. */
  collectOverflows(): void {
    const frames = this.addon.takeOverflows(this.id);
    if (frames > 0) this.port.countDrop('rx-overflow', frames);
  }

  /** Has an eBPF program choose the data socket's frames, or with none the usual filter. */
  setDataFilter(programFd?: number): void {
    this.addon.setDataFilter(this.id, programFd ?? DATA_FILTER);
  }
}

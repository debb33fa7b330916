// A port as the fast path sees it. Its programs are attached when it has its first flow, so that starting costs nothing.
import { close } from 'node:fs';
import { messageOf, systemCode } from '../../base/error.js';
import { loadAddon } from '../io/addon.js';
import type { InterfaceChanges } from '../io/interface-changes.js';
import type { PortSockets } from '../io/port-sockets.js';
import { createTcxLink } from './bpf.js';
import type { FlowTable } from './flow-table.js';
import { CONTROL_RING_BYTES, type Loaded, PortPrograms } from './port-programs.js';

export interface KernelPortHost {
  readonly table: FlowTable;
  readonly changes: InterfaceChanges;
  warn(message: string): void;
}

export class KernelPort {
  /** Undefined before the first flow. */
  programs: PortPrograms | undefined;
  /** Why the frames that arrive here stay on the sockets, if they do. */
  fault = '';
  /** The longest frame that the kernel may send here, or 0 if it may send none. */
  maxLength = 0;
  /** It has had frames on its socket since the programs last heard that all were sent. */
  unsettled = false;
  private state: 'detached' | 'attached' | 'stopped' = 'detached';
  private link: number | undefined;

  constructor(
    readonly sockets: PortSockets,
    private readonly host: KernelPortHost,
  ) {}

  /** The programs can be given flows at once, and run a few milliseconds later. */
  start(): PortPrograms | undefined {
    const giveUp = (error: unknown): void =>
      this.giveUp(`its program cannot be attached: ${messageOf(error)}`);
    try {
      const programs = (this.programs = new PortPrograms(this.host.table));
      programs.load((loaded) => this.attach(programs, loaded)).catch(giveUp);
    } catch (error) {
      giveUp(error);
    }
    return this.programs;
  }

  /** Call this when no frame is between the socket and its egress. */
  settle(): void {
    const { programs } = this;
    this.unsettled = false;
    if (!programs || this.state !== 'attached') return;
    // In this order: a frame is counted once it is on the socket.
    const { queued } = programs;
    if (loadAddon().isDrained(this.sockets.id)) programs.sent = queued;
  }

  collectOverflows(): void {
    const frames = this.programs?.takeControlOverflows();
    if (frames) this.sockets.port.countDrop('rx-overflow', frames);
  }

  giveUp(fault: string): void {
    if (this.stopped) return;
    this.fault = fault;
    this.host.warn(`${this.sockets.port.config.name} is off the fast path: ${fault}`);
    this.stop();
  }

  /** The socket's filter stays, and so does a `clsact` filter until it is undone. They forward nothing. */
  stop(): void {
    this.state = 'stopped';
    if (this.programs) this.programs.epoch = 0;
    // Closing a link waits for RCU.
    if (this.link !== undefined) close(this.link, () => {});
    this.link = undefined;
  }

  private get stopped(): boolean {
    return this.state === 'stopped';
  }

  private async attach(programs: PortPrograms, { filter, tc, controlRing }: Loaded): Promise<void> {
    if (!this.stopped) await this.attachTc(tc);
    if (this.stopped) return this.stop();
    // The frames that are on the socket now may never have been counted.
    programs.sent = programs.queued - 1;
    loadAddon().useFilterProgram(this.sockets.id, filter, controlRing, CONTROL_RING_BYTES);
    this.state = 'attached';
    this.settle();
  }

  private async attachTc(program: number): Promise<void> {
    const { namespace, link } = this.sockets;
    try {
      if (process.env.TREESWITCH_FAST_PATH_ATTACH !== 'clsact')
        return void (this.link = await namespace.run(() => createTcxLink(program, link.index)));
    } catch (error) {
      if (systemCode(error) !== 'EINVAL') throw error; // A kernel without TCX says that.
    }
    if (!this.stopped) await this.host.changes.addFilter(link.index, program);
  }
}

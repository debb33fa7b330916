// One port's two programs, and the memory through which they are steered.
import { closeSync } from 'node:fs';
import { createPerCpuMemory, createRingBuffer, createSharedMemory, loadProgram } from './bpf.js';
import type { FlowTable } from './flow-table.js';
import { PORT, PORT_WORDS } from './layout.js';
import { HANDOVER_BYTES } from './programs/context.js';
import { filterProgram } from './programs/filter.js';
import { tcProgram } from './programs/tc.js';

/** Room for 800 BPDUs, and as large as any system's pages. */
export const CONTROL_RING_BYTES = 2 ** 16;

/** File descriptors. */
export interface Loaded {
  readonly filter: number;
  readonly tc: number;
  readonly controlRing: number;
}

export class PortPrograms {
  private readonly fd: number;
  private readonly words: Int32Array;
  private readonly longWords: BigUint64Array;

  constructor(private readonly table: FlowTable) {
    const { fd, memory } = createSharedMemory(PORT_WORDS * 4);
    this.fd = fd;
    this.words = new Int32Array(memory);
    this.longWords = new BigUint64Array(memory);
  }

  /** Call it once. The descriptors are closed when `use` has ended, and whatever it attaches keeps them alive. */
  async load(use: (loaded: Loaded) => Promise<void> | void): Promise<void> {
    const open = [this.fd];
    const kept = (fd: number): number => (open.push(fd), fd);
    try {
      const handover = kept(createPerCpuMemory(HANDOVER_BYTES));
      const controlRing = kept(createRingBuffer(CONTROL_RING_BYTES));
      const maps = { table: this.table.fd, port: this.fd, handover, controlRing };
      const filter = kept(await loadProgram('socketFilter', filterProgram(maps)));
      await use({ filter, tc: kept(await loadProgram('tc', tcProgram(maps))), controlRing });
    } finally {
      for (const fd of open) closeSync(fd);
    }
  }

  /** Flows of any other epoch are out of reach at once. With 0 there are none, and nothing is looked up. */
  get epoch(): number {
    return this.words[PORT.epoch]!;
  }

  set epoch(epoch: number) {
    Atomics.store(this.words, PORT.epoch, epoch);
  }

  /** A count of the frames that were left to the sockets. */
  get queued(): number {
    return Atomics.load(this.words, PORT.queued);
  }

  /** The frames up to this count have been sent. */
  set sent(queued: number) {
    Atomics.store(this.words, PORT.sent, queued);
  }

  get bypassed(): boolean {
    return this.words[PORT.bypassed] !== 0;
  }

  /** Since the last call. */
  takeControlOverflows(): number {
    return Atomics.exchange(this.words, PORT.controlOverflows, 0);
  }

  setDeadlines(deadlineNs: bigint, leaseDeadlineNs: bigint): void {
    Atomics.store(this.longWords, PORT.deadline / 2, deadlineNs);
    Atomics.store(this.longWords, PORT.leaseDeadline / 2, leaseDeadlineNs);
  }
}

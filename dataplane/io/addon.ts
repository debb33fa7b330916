// The C addon in native/. `raw-socket` cannot do this job: it opens only AF_INET and AF_INET6 sockets.
import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { getSystemErrorMap } from 'node:util';
import { TreeswitchError } from '../../base/error.js';
import { packagePath } from '../../base/package-root.js';

export type TapHandle = object & { readonly brand: 'tap' };
export type WatchHandle = object & { readonly brand: 'watch' };

/** A failed system call throws an Error with the usual `code`. Ports go by IDs that are unique in the process. */
export interface Addon {
  /** Hands over the buffers of frame-buffers.ts, once. `onFrames` is called while any port has frames waiting. */
  shareBuffers(
    bytes: Uint8Array,
    receiveBytes: number,
    received: Int32Array,
    outgoing: Int32Array,
    onFrames: () => void,
  ): void;
  /** Fills a batch and returns its size. If there is nothing, it yields the core for up to `waitUs`. */
  receive(waitUs: number): number;
  /** Sends the first `count` outgoing frames, and returns how many were refused. */
  transmit(count: number): number;
  /** As `sumBytes` in checksum.ts. The call costs more than summing a header, and far less than a payload. */
  sumBytes(bytes: Uint8Array, at: number, length: number): number;

  /**
   * Opens a port's sockets in the present namespace, and returns its ID, which is never 0.
   * The filters are classic BPF programs that share the frames out between two sockets.
   */
  openPort(dataFilter: Uint8Array, controlFilter: Uint8Array, controlPriority: number): number;
  /**
   * Joins the port to an interface, once, on another thread. With no slots it has no ring.
   * Until `done` is called, with 0 or an errno, the port must be left alone.
   */
  bindPort(
    id: number,
    ifindex: number,
    slotBytes: number,
    slots: number,
    isTap: boolean,
    done: (errno: number) => void,
  ): void;
  /** From now on, `receive` takes the bound port's frames. */
  startReading(id: number): void;
  /** The ID is free at once. The sockets close on other threads. */
  closePort(id: number): void;
  /** Waits for all that other threads are doing. At exit, the kernel would close the sockets one by one. */
  finishBackground(): void;
  /**
   * Gives a port that is being read an eBPF program as its data socket's filter, once and for good. That must put
   * control frames into the BPF ring buffer `ring`, since the control socket stops listening.
   */
  useFilterProgram(id: number, program: number, ring: number, ringBytes: number): void;
  /** Whether `receive` has taken every data frame that has arrived. */
  isDrained(id: number): boolean;
  /** Returns 0 or an errno. */
  sendControl(id: number, frame: Uint8Array): number;
  /** The same for one data frame, behind its offload header. */
  sendData(id: number, frame: Uint8Array): number;
  /** How much memory the port's data frames may take up in the qdisc. The kernel doubles it. */
  setSendBuffer(id: number, bytes: number): void;
  /** How many frames the kernel has dropped since the last call: see native/undescribed.c for the second count. */
  takeLosses(id: number): [forWantOfRoom: number, atStoppedRing: number];
  /** A busy port's data frames stop calling `onFrames`, which spares their sender the wake-up. */
  mutePort(id: number): void;
  unmutePorts(): void;

  /** Returns the descriptor of a socket that does not block. `groups` is a mask of those to listen to. */
  openNetlink(protocol: number, groups: number): number;
  /** The next datagram from the kernel, whole. Other senders' are skipped. Throws ENOBUFS, once, after a loss. */
  readNetlink(fd: number): Buffer | undefined;
  /** Sends from another thread, which also does the kernel's work. `done` gets 0 or an errno. */
  sendNetlink(fd: number, bytes: Uint8Array, done: (errno: number) => void): void;
  /** `onEvents` is called while `readNetlink` has something. It does not keep the process alive. */
  watchNetlink(fd: number, onEvents: () => void): WatchHandle;
  /** Closes the socket too. Call it once. */
  unwatchNetlink(watch: WatchHandle): void;
  isHalfDuplex(name: string): boolean;
  /** Moves the calling thread to a new network namespace. */
  newNetwork(): void;
  /** Moves the calling thread, and so the sockets that it opens next, to an open network namespace. */
  enterNetwork(fd: number): void;

  /** bpf(2). Returns its result, or an errno below 0. */
  bpf(command: number, attributes: Uint8Array): number;
  /** The same on another thread, in the present namespace. */
  bpfInBackground(command: number, attributes: Uint8Array, done: (result: number) => void): void;
  /** For a pointer among those attributes. */
  addressOf(bytes: Uint8Array): bigint;
  /** A BPF map's values. They are unmapped when the buffer is collected. */
  mapMemory(fd: number, bytes: number): ArrayBuffer;

  /** Listens to both directions of an interface. `onFrames` is called while `readTap` has something. */
  openTap(ifindex: number, onFrames: () => void): TapHandle;
  /** The next frame, with its tag as on the wire. */
  readTap(tap: TapHandle): Buffer | undefined;
  writeTap(tap: TapHandle, frame: Uint8Array): void;
  closeTap(tap: TapHandle): void;

  /** Asks for a time slice for one of our threads, unless it was given a scheduling policy. Never fails. */
  setSlice(thread: number, microseconds: number): void;
  /** Keeps the C library from holding on to memory that was freed. */
  returnFreedMemory(): void;
  /** Makes room for this many open files, as far as the process may. Never fails. */
  reserveDescriptors(count: number): void;
}

/** An Error with the usual `code`. */
export function systemError(errno: number, detail?: string): Error {
  const [code, text] = getSystemErrorMap().get(-errno) ?? [`E${errno}`, `error ${errno}`];
  return Object.assign(new Error(detail ? `${text} (${detail})` : text), { code });
}

let addon: Addon | undefined;

export function loadAddon(): Addon {
  if (addon) return addon;
  if (process.platform !== 'linux') {
    throw new TreeswitchError(
      "real ports need Linux's packet sockets. sim, conform and check work here",
      'failed-precondition',
    );
  }
  const path = packagePath('build/Release/treeswitch.node');
  if (!existsSync(path)) {
    throw new TreeswitchError(
      `the packet-socket addon is not built. To build it, run: node ${packagePath('scripts/build-addon.js')}`,
      'failed-precondition',
    );
  }
  return (addon = createRequire(import.meta.url)(path) as Addon);
}

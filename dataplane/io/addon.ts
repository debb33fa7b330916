// The C addon in native/. `raw-socket` cannot do this job: it opens only AF_INET and AF_INET6 sockets.
import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { TreeswitchError } from '../../base/error.js';
import { packagePath } from '../../base/package-root.js';

export type TapHandle = object & { readonly brand: 'tap' };

/** A failed system call throws an Error with the usual `code`. Ports go by their numbers. */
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

  /** The filters are classic BPF programs that share the frames out between two sockets. */
  openPort(
    port: number,
    slotBytes: number,
    slotCount: number,
    dataFilter: Uint8Array,
    controlFilter: Uint8Array,
  ): void;
  /** Joins the port to an interface. It may be joined to another later. */
  bindPort(port: number, ifindex: number): void;
  closePort(port: number): void;
  /** Returns 0 or an errno. */
  sendControl(port: number, frame: Uint8Array): number;
  /** How many frames the kernel has dropped for want of room, since the last call. */
  takeOverflows(port: number): number;
  /** A muted port's data frames do not call `onFrames`, which spares their sender the wake-up. */
  setMuted(port: number, muted: boolean): void;

  netlinkRequest(request: Uint8Array): Buffer;
  /** `onEvents` is called while `readLinkEvents` has something. It does not keep the process alive. */
  watchLinks(onEvents: () => void): void;
  /** Throws ENOBUFS, once, after events were lost. */
  readLinkEvents(): Buffer | undefined;
  isHalfDuplex(name: string): boolean;
  /** Moves the calling thread to a new network namespace. */
  newNetwork(): void;
  /** Moves the calling thread, and so the sockets that it opens next, to an open network namespace. */
  enterNetwork(fd: number): void;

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
      `the packet-socket addon is not built. Install a C compiler (sudo apt-get install build-essential python3), then run: node ${packagePath('scripts/build-addon.js')}`,
      'failed-precondition',
    );
  }
  return (addon = createRequire(import.meta.url)(path) as Addon);
}

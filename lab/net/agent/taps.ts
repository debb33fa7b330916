// Frames to and from an interface of the present namespace: captures, and single frames sent by hand.
import { closeSync, constants, openSync, writeFileSync } from 'node:fs';
import { loadAddon, type TapHandle } from '../../../dataplane/io/addon.js';
import { requireInterface } from '../../../dataplane/io/interfaces.js';
import { messageOf, systemCode, TreeswitchError } from '../../../base/error.js';
import type { CaptureTotals } from './messages.js';
import { pcapHeader, pcapRecord } from './pcap.js';

/** A storm or an iperf run would otherwise fill the disk in a minute. */
const MAX_CAPTURE_BYTES = 2 ** 30;
/** After this many frames the agent sees to its other work. */
const FRAMES_A_TURN = 256;
/** More than a socket's queue holds. */
const FRAMES_AT_THE_END = 65_536;

const OPEN_FAULTS: Readonly<Record<string, string>> = {
  ENOENT: 'its folder does not exist',
  EISDIR: 'it is a folder',
  EACCES: 'permission is denied',
  ENXIO: 'it is a pipe that nothing reads',
};

export function sendFrame(port: string, frame: Uint8Array): void {
  const addon = loadAddon();
  const tap = addon.openTap(requireInterface(port).index, () => {});
  try {
    addon.writeTap(tap, frame);
  } finally {
    addon.closeTap(tap);
  }
}

/** Frames are written as they come, so the file can be read at any time, and outlives a killed lab. */
export class Capture {
  private readonly addon = loadAddon();
  private readonly fd: number;
  private tap: TapHandle | undefined;
  private frames = 0;
  private bytes = 0;
  private fault: string | undefined;

  constructor(port: string, path: string) {
    const { index } = requireInterface(port);
    const { O_WRONLY, O_CREAT, O_TRUNC, O_NONBLOCK } = constants;
    try {
      this.fd = openSync(path, O_WRONLY | O_CREAT | O_TRUNC | O_NONBLOCK);
      writeFileSync(this.fd, pcapHeader());
    } catch (error) {
      const cause = OPEN_FAULTS[systemCode(error) ?? ''] ?? messageOf(error);
      throw new TreeswitchError(`cannot write ${path}: ${cause}. Choose another path`);
    }
    this.tap = this.addon.openTap(index, () => this.drain(FRAMES_A_TURN));
  }

  stop(): CaptureTotals {
    this.drain(FRAMES_AT_THE_END);
    this.close();
    return { frames: this.frames, fault: this.fault };
  }

  private drain(most: number): void {
    try {
      for (let frame; most-- > 0 && this.tap && (frame = this.addon.readTap(this.tap)); this.frames++) {
        const record = pcapRecord(frame, performance.timeOrigin + performance.now());
        this.bytes += record.length;
        if (this.bytes > MAX_CAPTURE_BYTES) throw new Error(`it reached ${MAX_CAPTURE_BYTES / 2 ** 30} GiB`);
        writeFileSync(this.fd, record);
      }
    } catch (error) {
      this.fault = messageOf(error);
      this.close();
    }
  }

  private close(): void {
    if (!this.tap) return;
    this.addon.closeTap(this.tap);
    this.tap = undefined;
    closeSync(this.fd);
  }
}

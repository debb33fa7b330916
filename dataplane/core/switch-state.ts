// What a switch holds. Frames and a controller's commands both act on this.
import { TreeswitchError } from '../../base/error.js';
import { quote } from '../../base/text-file.js';
import type { Bridge, Command } from '../../proto/model.js';
import { bridgeIdOf } from '../../wire/vector.js';
import type { SwitchConfig } from '../config/config.js';
import { MacTable } from './mac-table.js';
import { SwitchPort } from './switch-port.js';

/** What a core needs from whatever runs it. */
export interface SwitchHost {
  /** Puts a frame on a port's link. */
  transmit(port: SwitchPort, frame: Uint8Array): void;
  /** The bridge, a port, the root or the attachment has changed. A batch is announced once, when whole. */
  changed?(): void;
  /** A controller's commands are in force, but for those that a link change had outdated. */
  applied?(commands: readonly Command[]): void;
}

/** Something outside the core that repeats its verdicts. Each call has taken effect when it returns. */
export interface VerdictCache {
  /** Any verdict so far may be wrong now. */
  invalidate(): void;
  /** So may those from or to this address, given as in the MAC table. */
  forget(high: number, low: number): void;
  /** Brings the counters and the addresses' ages up to date with the frames that the core has not seen. */
  collect(): void;
}

export class SwitchState {
  /** The time of the last `advance`, at which everything else happens. */
  nowMs = 0;
  bridge: Bridge;
  /** In order of number. Each is down until `setLink` gives it a carrier. */
  ports: readonly SwitchPort[];
  readonly table = new MacTable();
  cache: VerdictCache | undefined;
  protected readonly byNumber: (SwitchPort | undefined)[];

  constructor(
    name: string,
    config: SwitchConfig & { readonly mac: string },
    readonly host: SwitchHost,
  ) {
    const { mac: address, ports, fastPath, ...settings } = config;
    this.bridge = { name, id: bridgeIdOf(config.priority, address), address, ...settings };
    this.ports = ports.map((port, index) => new SwitchPort(index + 1, port));
    this.byNumber = [undefined, ...this.ports];
    this.table.onForget = (high, low) => this.cache?.forget(high, low);
    this.table.onForgetMany = () => this.cache?.invalidate();
  }

  /** The highest number that a port has ever had. */
  get highestPort(): number {
    return this.byNumber.length - 1;
  }

  port(number: number): SwitchPort | undefined {
    return this.byNumber[number];
  }

  portNamed(name: string): SwitchPort {
    const port = this.ports.find(({ config }) => config.name === name);
    if (port) return port;
    const names = this.ports.map(({ config }) => config.name).join(', ');
    throw new TreeswitchError(
      `${this.bridge.name} has no port ${quote(name)}. Its ports are ${names}`,
      'not-found',
    );
  }

  transmit(port: SwitchPort, frame: Uint8Array): void {
    port.counters.txFrames++;
    port.counters.txBytes += frame.length;
    this.host.transmit(port, frame);
  }

  protected setPort(number: number, port: SwitchPort | undefined): void {
    this.byNumber[number] = port;
    this.ports = this.byNumber.filter((port) => port !== undefined);
  }
}

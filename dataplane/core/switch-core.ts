// A whole dataplane with no sockets, timers or clock. The process and the simulator each wrap one.
import { TreeswitchError } from '../../base/error.js';
import type { Bridge, Change, PortChange } from '../../proto/model.js';
import { read16, read32 } from '../../wire/bytes.js';
import { SOURCE } from '../../wire/ethernet.js';
import { retag } from '../../wire/tag.js';
import { bridgeIdOf } from '../../wire/vector.js';
import { checkedNumber, MAX_PORTS, type PortConfig, type SwitchConfig } from '../config/config.js';
import { parsePortLine } from '../config/parse.js';
import { quote } from '../../base/text-file.js';
import { ControlPlane } from './control-plane.js';
import { Echoes, printOf } from './echoes.js';
import { Forwarder, type Verdict } from './forwarding.js';
import { MacTable } from './mac-table.js';
import { type Link, SwitchPort } from './switch-port.js';

const AGEING_STEP_MS = 1000;
const MAX_CONTROL_FRAME_BYTES = 1522;

/** What a core needs from whatever runs it. */
export interface SwitchHost {
  /** Puts a frame on a port's link. */
  transmit(port: SwitchPort, frame: Uint8Array): void;
  /** The bridge, a port, the root or the attachment has changed. A batch is announced once, when whole. */
  changed?(): void;
}

export class SwitchCore {
  /** The time of the last `advance`, at which everything else happens. */
  nowMs = 0;
  bridge: Bridge;
  /** In order of number. Each is down until `setLink` gives it a carrier. */
  ports: readonly SwitchPort[] = [];
  readonly table = new MacTable();
  readonly echoes = new Echoes();
  readonly forwarder: Forwarder;
  readonly control = new ControlPlane(this);
  private readonly byNumber: (SwitchPort | undefined)[] = [undefined];
  private nextAgeingMs = 0;

  constructor(
    name: string,
    config: SwitchConfig & { readonly mac: string },
    readonly host: SwitchHost,
  ) {
    const { mac: address, ports, ...settings } = config;
    this.bridge = { name, id: bridgeIdOf(config.priority, address), address, ...settings };
    this.forwarder = new Forwarder(config.tag, this.byNumber, this.table);
    this.byNumber.push(...ports.map((port, index) => new SwitchPort(index + 1, port)));
    this.listPorts();
  }

  /** When `advance` must next be called, for the lease. Ageing catches up whenever it is called. */
  get deadlineMs(): number {
    return this.control.deadlineMs;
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

  /** Moves the clock. Call it before anything else that happens at a new time. */
  advance(nowMs: number): void {
    this.nowMs = nowMs;
    this.control.expire();
    if (nowMs < this.nextAgeingMs || this.table.size === 0 || this.bridge.ageingS === 0) return;
    this.nextAgeingMs = nowMs + AGEING_STEP_MS;
    for (const port of this.ports) this.table.flush(port.number, nowMs, this.bridge.ageingS * 1000);
  }

  /** Takes in the frame at `at`: decides, learns and counts. Sending the copies is left to the caller. */
  receive(ingress: SwitchPort, bytes: Uint8Array, at: number, length: number): Verdict {
    const verdict = this.forwarder.decide(ingress, bytes, at, length);
    ingress.counters.rxFrames++;
    ingress.counters.rxBytes += length;
    if (verdict.vlan !== 0 && ingress.learns && (bytes[at + SOURCE]! & 1) === 0) {
      const high = (verdict.vlan << 16) | read16(bytes, at + SOURCE);
      this.table.learn(high, read32(bytes, at + SOURCE + 2), ingress.number, this.nowMs);
    }
    if (
      verdict.action === 'flood' &&
      this.echoes.isEcho(ingress.number, printOf(verdict, bytes, at, length), this.nowMs)
    ) {
      verdict.drop('failover-echo');
    }
    if (verdict.dropReason !== undefined) ingress.countDrop(verdict.dropReason);
    else if (verdict.action === 'control') this.receiveControl(ingress, bytes, at, length);
    return verdict;
  }

  /** `receive`, and then each copy through the host. The process has a faster way to send them. */
  forward(ingress: SwitchPort, frame: Uint8Array): Verdict {
    const verdict = this.receive(ingress, frame, 0, frame.length);
    for (let index = 0; index < verdict.egressCount; index++) {
      const egress = verdict.egress[index]!;
      this.transmit(egress, retag(frame, verdict.tagBytes, this.forwarder.tagOn(egress)));
    }
    return verdict;
  }

  transmit(port: SwitchPort, frame: Uint8Array): void {
    port.counters.txFrames++;
    port.counters.txBytes += frame.length;
    this.host.transmit(port, frame);
  }

  setLink(port: SwitchPort, link: Link): void {
    const old = port.link;
    port.link = link;
    if (old.carrier !== link.carrier || old.address !== link.address || old.fullDuplex !== link.fullDuplex) {
      this.announce(port);
    }
  }

  /** Throws, and changes nothing, if any part of the change is invalid. */
  configure(change: Change): void {
    switch (change.type) {
      case 'priority':
        return this.setPriority(checkedNumber('bridge priority', change.priority));
      case 'port':
        return this.changePort(change);
      case 'add-port':
        return this.addPort(parsePortLine(change.line));
      case 'remove-port':
        return this.removePort(this.portNamed(change.name));
    }
  }

  private receiveControl(port: SwitchPort, bytes: Uint8Array, at: number, length: number): void {
    port.counters.rxControl++;
    if (length > MAX_CONTROL_FRAME_BYTES) port.countDrop('rx-too-big');
    else if (!port.heard.admit(this.nowMs)) port.countDrop('control-rate');
    else this.control.hear(port, Uint8Array.prototype.slice.call(bytes, at, at + length));
  }

  private setPriority(priority: number): void {
    this.bridge = { ...this.bridge, priority, id: bridgeIdOf(priority, this.bridge.address) };
    this.control.emit({ type: 'bridge', bridge: this.bridge });
    this.host.changed?.();
  }

  private changePort({ name, cost, priority, enabled }: PortChange): void {
    const port = this.portNamed(name);
    port.config = {
      ...port.config,
      cost: cost === undefined ? port.config.cost : checkedNumber('cost', cost),
      priority: checkedNumber('port priority', priority ?? port.config.priority),
    };
    port.enabled = enabled ?? port.enabled;
    this.announce(port);
  }

  private addPort(config: PortConfig): void {
    if (this.ports.some((port) => port.config.name === config.name)) {
      throw new TreeswitchError(
        `${config.name} is a port of ${this.bridge.name} already`,
        'failed-precondition',
      );
    }
    const gap = this.byNumber.indexOf(undefined, 1);
    const number = gap > 0 ? gap : this.byNumber.length;
    if (number > MAX_PORTS) throw new TreeswitchError(`a switch has at most ${MAX_PORTS} ports`);
    const port = (this.byNumber[number] = new SwitchPort(number, config));
    this.listPorts();
    this.announce(port);
  }

  private removePort(port: SwitchPort): void {
    port.enabled = false;
    this.byNumber[port.number] = undefined;
    this.listPorts();
    this.announce(port);
  }

  private listPorts(): void {
    this.ports = this.byNumber.filter((port) => port !== undefined);
  }

  /** Tells the controller of a change to a port's link or settings. */
  private announce(port: SwitchPort): void {
    const up = port.enabled && port.link.carrier;
    if (up === port.up) {
      this.control.emit({ type: 'port', port: port.describe() });
    } else {
      port.reset(up);
      this.table.flush(port.number, this.nowMs);
      this.control.linkChanged(port);
    }
    this.host.changed?.();
  }
}

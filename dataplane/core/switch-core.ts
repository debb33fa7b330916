// A whole dataplane with no sockets, timers or clock. The process, the simulator and the mock each wrap one.
import { TreeswitchError } from '../../base/error.js';
import type { Change, PortChange } from '../../proto/model.js';
import { read16, read32 } from '../../wire/bytes.js';
import { SOURCE } from '../../wire/ethernet.js';
import { retag, type TagStyle } from '../../wire/tag.js';
import { bridgeIdOf } from '../../wire/vector.js';
import { checkedNumber, MAX_PORTS, type PortConfig } from '../config/config.js';
import { parsePortLine } from '../config/parse.js';
import { ControlChannel } from './control-channel.js';
import { Forwarder, type Verdict } from './forwarding.js';
import { type Link, NO_LINK, SwitchPort } from './switch-port.js';
import { SwitchState } from './switch-state.js';

export type { SwitchHost } from './switch-state.js';

const AGEING_STEP_MS = 1000;
const MAX_CONTROL_FRAME_BYTES = 1522;

export class SwitchCore extends SwitchState {
  readonly forwarder = new Forwarder(this.bridge.tag as TagStyle, this.byNumber, this.table);
  readonly control = new ControlChannel(this);
  private nextAgeingMs = 0;

  /** When `advance` must next be called, for the lease. Ageing catches up whenever it is called. */
  get deadlineMs(): number {
    return this.control.deadlineMs;
  }

  /** Moves the clock. Call it before anything else that happens at a new time. */
  advance(nowMs: number): void {
    this.nowMs = nowMs;
    this.control.expire();
    if (nowMs < this.nextAgeingMs || this.table.size === 0 || this.bridge.ageingS === 0) return;
    this.nextAgeingMs = nowMs + AGEING_STEP_MS;
    this.cache?.collect();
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
      this.control.reflexes.duplicates.rejects(ingress.number, verdict, bytes, at, length, this.nowMs)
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
        if (change.cost !== undefined) checkedNumber('cost', change.cost);
        return this.changePort(this.portNamed(change.name), change);
      case 'add-port':
        return this.addNamedPort(parsePortLine(change.line));
      case 'remove-port':
        return this.removePort(this.portNamed(change.name));
    }
  }

  /** It gets the lowest number that is free. */
  addPort(config: PortConfig, address = NO_LINK.address): SwitchPort {
    const gap = this.byNumber.indexOf(undefined, 1);
    const number = gap > 0 ? gap : this.byNumber.length;
    if (number > MAX_PORTS) throw new TreeswitchError(`a switch has at most ${MAX_PORTS} ports`);
    const port = new SwitchPort(number, config);
    port.link = { ...NO_LINK, address };
    this.setPort(number, port);
    this.announce(port);
    return port;
  }

  removePort(port: SwitchPort): void {
    port.enabled = false;
    this.setPort(port.number, undefined);
    this.announce(port);
  }

  changePort(port: SwitchPort, { cost, priority, enabled }: Omit<PortChange, 'name'>): void {
    port.config = {
      ...port.config,
      cost: cost ?? port.config.cost,
      priority: checkedNumber('port priority', priority ?? port.config.priority),
    };
    port.enabled = enabled ?? port.enabled;
    this.announce(port);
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

  private addNamedPort(config: PortConfig): void {
    if (this.ports.some((port) => port.config.name === config.name)) {
      throw new TreeswitchError(
        `${config.name} is a port of ${this.bridge.name} already`,
        'failed-precondition',
      );
    }
    this.addPort(config);
  }

  /** Tells the controller of a change to a port's link or settings. */
  private announce(port: SwitchPort): void {
    const up = port.enabled && port.link.carrier;
    if (up === port.up) {
      this.control.emit({ type: 'port', port: port.describe() });
    } else {
      if (port.state === 'forwarding') this.cache?.invalidate();
      port.reset(up);
      this.table.flush(port.number, this.nowMs);
      this.control.linkChanged(port);
    }
    this.host.changed?.();
  }
}

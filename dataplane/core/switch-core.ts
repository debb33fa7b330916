// A whole dataplane with no sockets, timers or clock. The process, the simulator and the mock each wrap one.
import { TreeswitchError } from '../../base/error.js';
import type { Bridge, Change, InstanceChange, PortChange } from '../../proto/model.js';
import { retag } from '../../wire/tag.js';
import { bridgeIdOf } from '../../wire/vector.js';
import { checkedNumber, MAX_PORTS, type PortConfig } from '../config/config.js';
import { parsePortLine } from '../config/parse.js';
import { checkInstance, checkPortInstances, withInstance, withPortInstance } from '../config/region.js';
import { parseRuleLine } from '../config/rule-line.js';
import { ControlChannel } from './control-channel.js';
import type { Verdict } from './forwarding.js';
import { addOperatorRule, checkUnused, removeOperatorRule } from './rules/commands.js';
import { type Link, NO_LINK, SwitchPort } from './switch-port.js';
import { SwitchState } from './switch-state.js';

export type { SwitchHost } from './switch-state.js';

const AGEING_STEP_MS = 1000;
const MAX_CONTROL_FRAME_BYTES = 1522;

export class SwitchCore extends SwitchState {
  readonly control = new ControlChannel(this);
  private nextAgeingMs = 0;

  /** When `advance` must next be called, for the lease or a rule. Ageing catches up whenever it is called. */
  get deadlineMs(): number {
    return Math.min(this.control.deadlineMs, this.rules.deadlineMs);
  }

  /** Moves the clock. Call it before anything else that happens at a new time. */
  advance(nowMs: number): void {
    this.nowMs = nowMs;
    this.control.expire();
    if (nowMs >= this.rules.deadlineMs) this.sweepRules();
    if (nowMs < this.nextAgeingMs || this.table.size === 0 || this.bridge.ageingS === 0) return;
    this.nextAgeingMs = nowMs + AGEING_STEP_MS;
    this.cache?.collect();
    for (const port of this.ports) this.table.flush(port.number, nowMs, this.bridge.ageingS * 1000);
  }

  /** Takes in the frame at `at`: decides, learns and counts. Sending the copies or the packet-in is left to the caller. */
  receive(ingress: SwitchPort, bytes: Uint8Array, at: number, length: number): Verdict {
    const verdict = this.forwarder.decide(ingress, bytes, at, length);
    ingress.counters.rxFrames++;
    ingress.counters.rxBytes += length;
    verdict.rule?.credit(1, length, this.nowMs);
    this.learn(ingress, verdict, bytes, at);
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

  /** `receive`, and then each copy through the host, or the frame to the controller. */
  forward(ingress: SwitchPort, frame: Uint8Array): Verdict {
    const verdict = this.receive(ingress, frame, 0, frame.length);
    if (verdict.action !== 'packet-in') this.sendCopies(verdict, frame);
    else if (this.control.admitsPacket(ingress))
      this.control.packetIn(ingress, verdict, retag(frame, verdict.tagBytes, 0));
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
      case 'instance':
        return this.changeInstance(change);
      case 'add-port':
        return this.addNamedPort(parsePortLine(change.line));
      case 'remove-port':
        return this.removePort(this.portNamed(change.name));
      case 'add-rule':
        addOperatorRule(this, parseRuleLine(change.line));
        return this.host.changed?.();
      case 'remove-rule':
        removeOperatorRule(this, change.name);
        return this.host.changed?.();
    }
  }

  /** It gets the lowest number that is free. */
  addPort(config: PortConfig, address = NO_LINK.address): SwitchPort {
    checkPortInstances(this.bridge.region, config);
    const gap = this.byNumber.indexOf(undefined, 1);
    const number = gap > 0 ? gap : this.byNumber.length;
    if (number > MAX_PORTS) throw new TreeswitchError(`a switch has at most ${MAX_PORTS} ports`);
    const port = new SwitchPort(number, config, this.instances);
    port.link = { ...NO_LINK, address };
    this.setPort(number, port);
    this.announce(port);
    return port;
  }

  removePort(port: SwitchPort): void {
    checkUnused(this.rules, port);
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
    else if (!port.controlRate.admit(this.nowMs)) port.countDrop('control-rate');
    else this.control.hear(port, Uint8Array.prototype.slice.call(bytes, at, at + length));
  }

  private sweepRules(): void {
    const removed = this.rules.sweep(this.nowMs);
    if (removed.length === 0) return;
    this.control.rulesExpired(removed);
    this.host.changed?.();
  }

  private setPriority(priority: number): void {
    this.changeBridge({ priority, id: bridgeIdOf(priority, this.bridge.address) });
  }

  private changeInstance({ instance, port: name, priority, cost }: InstanceChange): void {
    const { region } = this.bridge;
    checkInstance(region, instance);
    if (name === undefined) {
      if (cost !== undefined) throw new TreeswitchError('only a port has a cost. Name one');
      const checked = checkedNumber('instance priority', priority ?? '');
      return this.changeBridge({
        region: { ...region!, ...withInstance(region!, instance, { priority: checked }) },
      });
    }
    const port = this.portNamed(name);
    const change = {
      instance,
      ...(cost !== undefined && { cost: checkedNumber('cost', cost) }),
      ...(priority !== undefined && { priority: checkedNumber('port priority', priority) }),
    };
    port.config = { ...port.config, ...withPortInstance(port.config, change) };
    this.announce(port);
  }

  private changeBridge(change: Partial<Bridge>): void {
    this.bridge = { ...this.bridge, ...change };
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
      if (port.forwards || port.rulesOnly) this.cache?.invalidate();
      port.reset(up);
      this.table.flush(port.number, this.nowMs);
      this.control.linkChanged(port);
    }
    this.host.changed?.();
  }
}

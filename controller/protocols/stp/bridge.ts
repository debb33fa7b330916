// 8.7: the operation of the protocol, on BPDUs received and timers that expire.
import type { Port } from '../../../proto/model.js';
import type { Bpdu, BpduTimes, ConfigBpdu } from '../../../wire/bpdu.js';
import { sameBridge, type Vector } from '../../../wire/vector.js';
import { compareVectors, roleOf } from '../common/election.js';
import { isPresumed, type Past } from '../ieee/past.js';
import { Timer } from '../ieee/timer.js';
import { bridgeTimes } from '../ieee/times.js';
import { Tree } from '../ieee/tree.js';
import { StpPort } from './port.js';
import { restart } from './restart.js';
import { TopologyChange } from './topology-change.js';
import { transmit } from './transmit.js';

export class StpBridge extends Tree<StpPort> {
  readonly topologyChange: TopologyChange = new TopologyChange(this);
  private readonly helloTimer = new Timer(this);
  protected readonly timers = [this.helloTimer, ...this.topologyChange.timers];

  /** 8.6.3: every bridge uses the root's timer values. */
  get times(): BpduTimes {
    return this.rootPort?.recorded?.times ?? bridgeTimes(this.config);
  }

  recall(past: Past): void {
    restart(this, past);
  }

  receive(port: StpPort, bpdu: Bpdu): void {
    if (port.operEdge) {
      // It opened on the promise that no bridge was there, so now it waits like any other port.
      port.operEdge = false;
      port.enter('listening', this.times.forwardDelayS);
    }
    // An RST BPDU is of a type that STP does not know. Its sender falls back on hearing this bridge.
    if (bpdu.kind === 'config') this.receivedConfigBpdu(port, bpdu);
    else if (bpdu.kind === 'tcn') this.receivedTcnBpdu(port);
  }

  plainBpdu(vector: Vector): ConfigBpdu {
    const times = bridgeTimes(this.config);
    return { kind: 'config', vector, times, topologyChange: false, topologyChangeAck: false };
  }

  /** 8.6.2.2. Worse news supersedes nothing, even from the same sender: the old must reach max age. */
  supersedesPortInfo(port: StpPort, vector: Vector): boolean {
    const held = port.heard ?? this.offerOn(port);
    if (isPresumed(held)) return true;
    const fromOtherBridge = !sameBridge(vector.bridgeId, this.config.id);
    return compareVectors(fromOtherBridge ? { ...vector, portId: held.portId } : vector, held) <= 0;
  }

  /** 8.7.2. */
  receivedTcnBpdu(port: StpPort): void {
    if (port.role !== 'designated') return;
    this.topologyChange.detect();
    port.topologyChangeAcknowledge = port.configPending = true;
  }

  /** 8.6.7 and 8.6.11: configuration update, then port state selection. */
  update(): void {
    const wasRoot = this.election.rootPort === 0;
    const oldRootId = this.election.rootId;
    this.elect();
    for (const port of this.ports) this.selectState(port);
    if (this.rootPort) {
      this.helloTimer.stop();
      if (wasRoot) this.topologyChange.ceasedToBeRoot();
    } else {
      if (!wasRoot) this.topologyChange.detect();
      if (!this.helloTimer.running || oldRootId !== this.config.id) this.hello();
    }
  }

  protected newPort(config: Port, heardBridge: boolean): StpPort {
    return new StpPort(this, config, heardBridge);
  }

  protected run(): void {
    for (const port of this.ports) {
      // 8.7.4.
      if (!port.messageAgeTimer.takeExpiry()) continue;
      port.becomeDesignated();
      this.reselect = true;
    }
    if (this.reselect) this.update();
    if (this.helloTimer.takeExpiry()) this.hello();
    const { forwardDelayS } = this.times;
    for (const port of this.ports) {
      port.forwardDelayTimer.setLength(forwardDelayS);
      if (port.forwardDelayTimer.takeExpiry()) this.forwardDelayTimerExpiry(port);
    }
    this.topologyChange.run();
    for (const port of this.ports) transmit(port, this);
  }

  /** 8.7.1. */
  private receivedConfigBpdu(port: StpPort, bpdu: ConfigBpdu): void {
    if (!this.supersedesPortInfo(port, bpdu.vector)) {
      // 8.6.5: reply.
      if (port.role === 'designated') port.configPending = true;
      this.noteRival(port, bpdu.vector);
      return;
    }
    const repeated = port.heard && compareVectors(port.heard, bpdu.vector) === 0;
    port.record(bpdu, 0);
    if (!repeated) this.update();
    if (port !== this.rootPort) return;
    this.configBpduGeneration();
    if (bpdu.topologyChangeAck) this.topologyChange.acknowledged();
  }

  /** 8.7.3. */
  private hello(): void {
    this.configBpduGeneration();
    this.helloTimer.start(this.config.helloS);
  }

  /** 8.6.4. */
  private configBpduGeneration(): void {
    for (const port of this.ports) if (port.role === 'designated') port.configPending = true;
  }

  private selectState(port: StpPort): void {
    port.role = roleOf(this.election, port);
    if (port.role === 'designated') port.becomeDesignated();
    else port.configPending = port.topologyChangeAcknowledge = false;
    if (port.role === 'root' || port.role === 'designated') {
      port.makeForwarding(this.times.forwardDelayS);
    } else {
      // 8.6.13: make blocking.
      if (port.learns) this.topologyChange.detect();
      port.enter('blocking');
    }
  }

  /** 8.7.5. */
  private forwardDelayTimerExpiry(port: StpPort): void {
    port.enter(port.state === 'listening' ? 'learning' : 'forwarding', this.times.forwardDelayS);
    if (port.state === 'forwarding' && this.ports.some(({ role }) => role === 'designated')) {
      this.topologyChange.detect();
    }
  }
}

// 8.3.5: a change is notified hop by hop to the root, which then has every bridge age addresses quickly.
import { Timer } from '../ieee/timer.js';
import type { Tree } from '../ieee/tree.js';
import type { StpPort } from './port.js';

/** How often addresses are aged during a change. */
const AGEING_STEP_S = 1;

export class TopologyChange {
  readonly timers: readonly Timer[];
  /** A TCN BPDU is waiting for the root port's hold timer. */
  tcnPending = false;
  /** Runs until the notification is acknowledged. */
  private readonly tcnTimer: Timer;
  /** Runs on the root alone. */
  private readonly topologyChangeTimer: Timer;
  private readonly ageingTimer: Timer;

  constructor(private readonly bridge: Tree<StpPort>) {
    this.timers = [
      (this.tcnTimer = new Timer(bridge)),
      (this.topologyChangeTimer = new Timer(bridge)),
      (this.ageingTimer = new Timer(bridge)),
    ];
  }

  /** 8.5.3.12: the flag that this bridge sends. */
  get inProgress(): boolean {
    return this.bridge.rootPort?.recorded?.topologyChange ?? this.topologyChangeTimer.running;
  }

  /** 8.6.14: topology change detection. */
  detect(agoMs = 0): void {
    const { rootPort, config } = this.bridge;
    if (!rootPort) {
      this.acknowledged();
      this.topologyChangeTimer.start(config.maxAgeS + config.forwardDelayS, agoMs);
    } else if (!this.tcnTimer.running) {
      this.notify();
    }
  }

  /** 8.6.15. */
  acknowledged(): void {
    this.tcnPending = false;
    this.tcnTimer.stop();
  }

  /** 8.7.1: a change that this bridge was announcing is now the new root's to announce. */
  ceasedToBeRoot(): void {
    if (this.topologyChangeTimer.running) this.notify();
    this.topologyChangeTimer.stop();
  }

  run(forwardDelayS: number): void {
    // 8.7.6.
    if (this.tcnTimer.takeExpiry()) this.notify();
    if (!this.inProgress || this.ageingTimer.running) return;
    const { ports, outbox } = this.bridge;
    const idleMs = Math.round(forwardDelayS * 1000);
    for (const port of ports) if (port.learns && !port.operEdge) outbox.flush(port.number, idleMs);
    this.ageingTimer.start(AGEING_STEP_S);
  }

  private notify(): void {
    this.tcnPending = true;
    this.tcnTimer.start(this.bridge.config.helloS);
  }
}

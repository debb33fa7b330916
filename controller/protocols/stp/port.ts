// 8.5.5 and 8.5.6: a port's parameters and timers, and its way through the states of 8.4.
import type { Port, PortState } from '../../../proto/model.js';
import type { ConfigBpdu } from '../../../wire/bpdu.js';
import type { Vector } from '../../../wire/vector.js';
import { DEFAULT_COSTS } from '../common/election.js';
import { type Clock, Timer } from '../ieee/timer.js';
import { boundedTimes } from '../ieee/times.js';
import { TreePort } from '../ieee/tree.js';

export class StpPort extends TreePort {
  readonly messageAgeTimer: Timer;
  readonly forwardDelayTimer: Timer;
  readonly holdTimer: Timer;
  readonly timers: readonly Timer[];
  state: Exclude<PortState, 'disabled'> = 'blocking';
  /** From the segment's designated port, unless that is this one. */
  recorded: ConfigBpdu | undefined;
  topologyChangeAcknowledge = false;
  /** Set from the start, so that a bridge beyond an edge port is found without waiting for a hello. */
  configPending = true;
  /**
   * Only configuration makes an edge port. Silence proves nothing in STP, where a neighbour's root
   * ports and blocked ports are silent too.
   */
  operEdge: boolean;

  constructor(clock: Clock, config: Port, heardBridge: boolean) {
    super(config, DEFAULT_COSTS.stp);
    this.timers = [
      (this.messageAgeTimer = new Timer(clock)),
      (this.forwardDelayTimer = new Timer(clock)),
      (this.holdTimer = new Timer(clock)),
    ];
    this.operEdge = config.adminEdge && config.edge && !heardBridge;
  }

  get heard(): Vector | undefined {
    return this.recorded?.vector;
  }

  get learns(): boolean {
    return this.state === 'learning' || this.state === 'forwarding';
  }

  /** 8.6.2: record configuration information. */
  record(bpdu: ConfigBpdu, ageMs: number): void {
    this.recorded = { ...bpdu, times: boundedTimes(bpdu.times) };
    this.messageAgeTimer.start(bpdu.times.maxAgeS, bpdu.times.messageAgeS * 1000 + ageMs);
  }

  /** 8.6.10. */
  becomeDesignated(): void {
    this.recorded = undefined;
    this.messageAgeTimer.stop();
  }

  /** 8.6.12. */
  makeForwarding(forwardDelayS: number): void {
    if (this.state === 'blocking') this.enter(this.operEdge ? 'forwarding' : 'listening', forwardDelayS);
  }

  enter(state: StpPort['state'], forwardDelayS = 0): void {
    this.state = state;
    if (state === 'listening' || state === 'learning') this.forwardDelayTimer.start(forwardDelayS);
    else this.forwardDelayTimer.stop();
  }
}

// 8.5.3 and 8.5.4: the bridge's parameters and timers.
import type { Port } from '../../../proto/model.js';
import type { BpduTimes, ConfigBpdu } from '../../../wire/bpdu.js';
import { sameBridge, type Vector } from '../../../wire/vector.js';
import { compareVectors } from '../common/election.js';
import { isPresumed } from '../ieee/restart.js';
import { Timer } from '../ieee/timer.js';
import { bridgeTimes } from '../ieee/times.js';
import { Tree } from '../ieee/tree.js';
import { StpPort } from './port.js';
import { TopologyChange } from './topology-change.js';

export class StpBridge extends Tree<StpPort> {
  readonly topologyChange: TopologyChange = new TopologyChange(this);
  readonly helloTimer = new Timer(this);
  protected readonly timers = [this.helloTimer, ...this.topologyChange.timers];

  /** 8.6.3: every bridge uses the root's timer values. */
  get times(): BpduTimes {
    return this.rootPort?.recorded?.times ?? bridgeTimes(this.config);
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

  /** An RSTP neighbour drops word that is within a second of max age, and a relay may hold it for another. */
  protected override mayBeIgnoredBy(bridgeId: string): boolean {
    return this.times.messageAgeS + 2 >= this.times.maxAgeS || super.mayBeIgnoredBy(bridgeId);
  }

  protected newPort(config: Port, heardBridge: boolean): StpPort {
    return new StpPort(this, config, heardBridge);
  }
}

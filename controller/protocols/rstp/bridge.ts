// 17.18 and 17.20: the bridge's variables and conditions.
// 17.22, Port Timers, has no file: see ieee/timer.ts.
import type { Port, Root } from '../../../proto/model.js';
import type { RstBpdu } from '../../../wire/bpdu.js';
import type { ControlMessage } from '../../../wire/control.js';
import { decodeMstBpdu, isMstBpdu } from '../../../wire/mst-bpdu.js';
import type { Vector } from '../../../wire/vector.js';
import { presumedVector } from '../ieee/restart.js';
import { bridgeTimes, lifetimeS, type Times } from '../ieee/times.js';
import { Tree } from '../ieee/tree.js';
import { RstpPort } from './port.js';

const NO_FLAGS = {
  topologyChange: false,
  proposal: false,
  agreement: false,
  learning: false,
  forwarding: false,
};

export abstract class RapidTree<P extends RstpPort = RstpPort> extends Tree<P> {
  /** The same on every port: the root's times, with this bridge's own hello time. */
  designatedTimes: Times = bridgeTimes(this.config);
  protected readonly timers = [];

  plainBpdu(vector: Vector): RstBpdu {
    return { kind: 'rst', role: 'designated', vector, times: this.designatedTimes, ...NO_FLAGS };
  }

  /** What the root port must have heard, for a restart that finds no such BPDU. */
  presumedBpdu(root: Root, port: RstpPort): RstBpdu {
    return this.plainBpdu(presumedVector(root, port.cost));
  }

  /** 17.18.7, for after an election. */
  rootTimes(): Times {
    const own = bridgeTimes(this.config);
    if (!this.rootPort) return own;
    const { messageAgeS, maxAgeS, forwardDelayS, remainingHops } = this.rootPort.portTimes;
    const times = { messageAgeS, maxAgeS, helloS: own.helloS, forwardDelayS };
    if (remainingHops !== undefined) return { ...times, remainingHops: remainingHops - 1 };
    return { ...times, messageAgeS: Math.round(messageAgeS + 1) };
  }

  /** 17.20.3, as 802.1Q has it: the root port is not waited for. */
  allSynced(): boolean {
    return this.ports.every(
      (port) => port.role === port.selectedRole && (port.synced || port.role === 'root'),
    );
  }

  /** 17.20.5. */
  forwardDelay(port: RstpPort): number {
    return port.sendRSTP ? this.designatedTimes.helloS : this.designatedTimes.forwardDelayS;
  }

  /** 17.20.10. */
  reRooted(port: RstpPort): boolean {
    return this.ports.every((other) => other === port || !other.rrWhile.running);
  }

  /** 17.21.14. */
  setSyncTree(): void {
    for (const port of this.ports) port.sync = true;
  }

  /** It also drops word that has come too far, which is how counting to infinity ends. */
  protected override mayBeIgnoredBy(bridgeId: string): boolean {
    const times = this.designatedTimes;
    const spent = lifetimeS(times) === 0 || lifetimeS({ ...times, remainingHops: undefined }) === 0;
    return spent || super.mayBeIgnoredBy(bridgeId);
  }
}

export class RstpBridge extends RapidTree {
  /** An MST BPDU is read as an RST BPDU, but is known for what it is. */
  override decode(frame: Uint8Array): ControlMessage | undefined {
    const bpdu = decodeMstBpdu(frame);
    return bpdu && isMstBpdu(bpdu) ? bpdu : super.decode(frame);
  }

  protected newPort(config: Port, heardBridge: boolean): RstpPort {
    return new RstpPort(this, this.designatedTimes, config, heardBridge);
  }
}

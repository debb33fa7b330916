// 17.17 and 17.19: a port's timers and variables, under the standard's names. They start as the
// machines leave them on a disabled port, because a port exists here only while it is enabled.
import type { Port, PortRole } from '../../../proto/model.js';
import type { Bpdu, BpduFlags } from '../../../wire/bpdu.js';
import type { Vector } from '../../../wire/vector.js';
import { DEFAULT_COSTS } from '../common/election.js';
import { Timer } from '../ieee/timer.js';
import type { Times } from '../ieee/times.js';
import { type Tree, TreePort } from '../ieee/tree.js';

/** 17.13.9. */
export const MIGRATE_TIME_S = 3;

export class RstpPort extends TreePort {
  readonly edgeDelayWhile: Timer;
  readonly fdWhile: Timer;
  readonly helloWhen: Timer;
  readonly mdelayWhile: Timer;
  readonly rbWhile: Timer;
  readonly rcvdInfoWhile: Timer;
  readonly rrWhile: Timer;
  readonly tcWhile: Timer;
  /** Runs while txCount is at the transmit hold count. */
  readonly txHoldWhile: Timer;
  readonly timers: readonly Timer[];

  agree = false;
  agreed = false;
  disputed = false;
  forward = false;
  forwarding = false;
  infoIs: 'aged' | 'mine' | 'received' = 'aged';
  learn = false;
  learning = false;
  newInfo = true;
  operEdge: boolean;
  portPriority: Vector;
  portTimes: Times;
  proposed = false;
  proposing = false;
  /** The message itself, until the Port Information machine has read it. */
  rcvdMsg: Bpdu | undefined;
  rcvdRSTP = false;
  rcvdSTP = false;
  rcvdTc = false;
  rcvdTcAck = false;
  rcvdTcn = false;
  reRoot = false;
  selectedRole: PortRole = 'disabled';
  sendRSTP = true;
  sync = false;
  synced = true;
  tcAck = false;
  tcProp = false;
  /** When txCount, which falls by one a second, will be back at 0. */
  txCountClearsMs = -Infinity;
  updtInfo = false;

  migrationState: 'CHECKING_RSTP' | 'SELECTING_STP' | 'SENSING' = 'CHECKING_RSTP';
  topologyChangeState: 'INACTIVE' | 'LEARNING' | 'ACTIVE' = 'INACTIVE';
  /** How long ago rcvdMsg arrived. Only a message from the snapshot has an age. */
  rcvdMsgAgeMs = 0;

  constructor(
    bridge: Tree,
    designatedTimes: Times,
    config: Port,
    /** A bridge has been heard since the link came up. */
    public heardBridge: boolean,
  ) {
    super(config, DEFAULT_COSTS.rstp);
    this.timers = [
      (this.edgeDelayWhile = new Timer(bridge)),
      (this.fdWhile = new Timer(bridge)),
      (this.helloWhen = new Timer(bridge)),
      (this.mdelayWhile = new Timer(bridge)),
      (this.rbWhile = new Timer(bridge)),
      (this.rcvdInfoWhile = new Timer(bridge)),
      (this.rrWhile = new Timer(bridge)),
      (this.tcWhile = new Timer(bridge)),
      (this.txHoldWhile = new Timer(bridge)),
    ];
    this.mdelayWhile.start(MIGRATE_TIME_S);
    this.operEdge = config.edge && !heardBridge;
    this.portPriority = bridge.offerOn(this);
    this.portTimes = designatedTimes;
  }

  get heard(): Vector | undefined {
    return this.infoIs === 'received' ? this.portPriority : undefined;
  }

  /** Only an MSTI's port ever has to wait for another tree. */
  get mayForward(): boolean {
    return true;
  }

  get speaksRegularly(): boolean {
    return this.role === 'designated' || (this.role === 'root' && this.tcWhile.running);
  }

  get flags(): BpduFlags {
    const { role } = this;
    return {
      topologyChange: this.tcWhile.running,
      role: role === 'root' || role === 'designated' ? role : 'alternate',
      proposal: this.proposing,
      agreement: this.agree,
      learning: this.learning,
      forwarding: this.forwarding,
    };
  }

  get state(): 'blocking' | 'learning' | 'forwarding' {
    if (this.forwarding) return 'forwarding';
    return this.learning ? 'learning' : 'blocking';
  }
}

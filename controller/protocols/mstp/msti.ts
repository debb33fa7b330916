// One instance: RSTP's tree among the bridges of a region, whose root is the instance's regional root.
import type { Bridge, Port, PortRole } from '../../../proto/model.js';
import type { BpduFlags, RstBpdu } from '../../../wire/bpdu.js';
import { instanceOf, type MstBpdu, type MstiMessage } from '../../../wire/mst-bpdu.js';
import { bridgeIdOf, portIdOf, portNumberOf, type Vector } from '../../../wire/vector.js';
import type { Outbox } from '../common/outbox.js';
import type { Times } from '../ieee/times.js';
import { RapidTree } from '../rstp/bridge.js';
import { RstpPort } from '../rstp/port.js';
import type { CistPort } from './cist-port.js';
import { type CistRoot, sameExit } from './cist-vector.js';
import { type Cist, MAX_HOPS } from './cist.js';

/** Its `operEdge` and `sendRSTP` are copies of the CIST port's, and that port sends for it. */
export class MstiPort extends RstpPort {
  readonly cist: CistPort;
  /** No other bridge of the region competes for the link, so the port does as the CIST's does. */
  followsCist = false;
  mastered = false;
  /** The last claim to be designated: under which way out of the region, and whether with an agreement. */
  upstream: { readonly exit: CistRoot; readonly agrees: boolean } | undefined;

  constructor(
    msti: RapidTree,
    config: Port,
    private readonly cistTree: Cist,
  ) {
    super(msti, msti.designatedTimes, config, true);
    this.cist = cistTree.port(config.number)!;
  }

  /** Not even its timers open a port that the CIST keeps shut, or whose neighbour leaves the region another way. */
  override get mayForward(): boolean {
    const { neighbour, shutsOutStrangers } = this.cist;
    const { election, nowMs } = this.cistTree;
    return (
      !shutsOutStrangers && (!neighbour || neighbour.endsMs <= nowMs || sameExit(neighbour.exit, election))
    );
  }

  override get flags(): BpduFlags {
    const { role, agree, followsCist } = this;
    // DESIGNATED_AGREE. No port here stays open through syncMaster, so all are in step at any time.
    const agreement = !followsCist && (agree || role === 'designated');
    return { ...super.flags, agreement, ...(role === 'master' && { role: 'unknown' }) };
  }
}

export class Msti extends RapidTree<MstiPort> {
  constructor(
    readonly instance: number,
    config: Bridge,
    outbox: Outbox,
    readonly cist: Cist,
  ) {
    super(config, outbox);
  }

  override roleOf(port: MstiPort): PortRole {
    if (!port.followsCist) return super.roleOf(port);
    return port.cist.role === 'root' ? 'master' : port.cist.role;
  }

  override forwardDelay(port: MstiPort): number {
    return this.cist.forwardDelay(port.cist);
  }

  override rootTimes(): Times {
    const hops = this.rootPort?.portTimes.remainingHops;
    return { ...this.cist.designatedTimes, messageAgeS: 0, remainingHops: hops && hops - 1 };
  }

  /** A root port opens early only towards a bridge that has the same way out of the region, and says so. */
  override reRooted(port: MstiPort): boolean {
    const { upstream, config } = port;
    if (!upstream || !sameExit(upstream.exit, this.cist.election)) return false;
    return (upstream.agrees || !config.pointToPoint) && super.reRooted(port);
  }

  /** Takes this instance's message out of a BPDU from the region, as the RST BPDU that it stands for. */
  read(port: MstiPort, { vector, times, mst }: MstBpdu): RstBpdu | undefined {
    const message = mst.instances.find((each) => instanceOf(each) === this.instance);
    if (!message) return undefined;
    const { role, agreement, topologyChange, proposal, learning, forwarding, remainingHops } = message;
    if (role === 'designated') port.upstream = { exit: vector, agrees: agreement };
    port.mastered = message.master && port.config.pointToPoint;
    const hops: Times = { messageAgeS: 0, maxAgeS: 0, forwardDelayS: 0, helloS: times.helloS, remainingHops };
    return {
      kind: 'rst',
      topologyChange,
      proposal,
      learning,
      forwarding,
      vector: {
        rootId: message.regionalRootId,
        rootPathCost: message.internalCost,
        bridgeId: bridgeIdOf(message.bridgePriority + this.instance, mst.bridgeId.slice(5)),
        portId: portIdOf(message.portPriority, portNumberOf(vector.portId)),
      },
      times: hops,
      // A master port makes no claim to the link.
      role: role === 'unknown' ? 'alternate' : role,
      agreement: agreement && role !== 'unknown' && sameExit(vector, this.cist.election),
    };
  }

  messageOn(port: MstiPort): MstiMessage {
    const inTree = ({ role }: MstiPort): boolean => role === 'root' || role === 'designated';
    const leadsOut = (other: MstiPort): boolean =>
      other.role === 'master' || (other.mastered && inTree(other));
    return {
      master: inTree(port) && this.ports.some((other) => other !== port && leadsOut(other)),
      regionalRootId: this.election.rootId,
      internalCost: this.election.rootPathCost,
      bridgePriority: this.config.priority,
      portPriority: (port.id >> 8) & 0xf0,
      remainingHops: this.designatedTimes.remainingHops ?? MAX_HOPS,
      ...port.flags,
    };
  }

  protected override explain(port: MstiPort, heard: Vector | undefined): string {
    if (!port.followsCist) return super.explain(port, heard);
    return port.role === 'master' ? "the CIST's root port, and the region's way out" : '';
  }

  protected newPort(config: Port): MstiPort {
    return new MstiPort(this, config, this.cist);
  }
}

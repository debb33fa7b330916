// A whole MSTP bridge: the CIST, which passes ports and settings on to the MSTIs, and sends for them.
import { bridgeIn, portIn, regionOf, rootIn } from '../../../proto/instances.js';
import type { Bridge, Port, Root, Snapshot } from '../../../proto/model.js';
import type { Bpdu } from '../../../wire/bpdu.js';
import { encodeMstBpdu } from '../../../wire/mst-bpdu.js';
import type { CistPort } from './cist-port.js';
import { internalCostOf, regionalRootOf } from './cist-vector.js';
import { Cist, MAX_HOPS } from './cist.js';
import { Msti } from './msti.js';
import { RegionOutbox } from './region-outbox.js';

export class MstpBridge extends Cist {
  declare readonly outbox: RegionOutbox;
  readonly mstis: readonly Msti[];
  /** What the last controller published, by instance. */
  readonly formerRoots = new Map<number, Root | undefined>();

  constructor(snapshot: Snapshot) {
    const { bridge } = snapshot;
    super(bridge, new RegionOutbox(snapshot));
    const { instances } = this.outbox;
    this.mstis = regionOf(bridge).instances.map(
      ({ id }) => new Msti(id, bridgeIn(bridge, id), instances.get(id)!, this),
    );
    for (const instance of instances.keys()) this.formerRoots.set(instance, rootIn(snapshot, instance));
  }

  override configure(config: Bridge): void {
    super.configure(config);
    for (const msti of this.mstis) msti.configure(bridgeIn(config, msti.instance));
  }

  override setPort(config: Port, heardBridge: boolean): void {
    super.setPort(config, heardBridge);
    for (const msti of this.mstis) msti.setPort(portIn(config, msti.instance), heardBridge);
  }

  /** A guard may be taking out a port that is up. */
  override removePort(number: number): void {
    super.removePort(number);
    for (const msti of this.mstis) {
      msti.removePort(number);
      msti.outbox.setState(number, 'blocking');
      msti.outbox.setRole(number, 'disabled');
    }
  }

  override publish(): number {
    const { election } = this;
    const rootId = regionalRootOf(election);
    const rootPort = rootId === election.bridgeId ? 0 : election.rootPort;
    this.outbox.instances.get(0)!.setRoot({ rootId, rootPathCost: internalCostOf(election), rootPort });
    return Math.min(super.publish(), ...this.mstis.map((msti) => msti.publish()));
  }

  protected override encode(port: CistPort, bpdu: Bpdu): Uint8Array {
    if (bpdu.kind !== 'rst') return super.encode(port, bpdu);
    return encodeMstBpdu(port.config.address, {
      mst: {
        region: this.region,
        internalCost: internalCostOf(this.election),
        bridgeId: this.config.id,
        remainingHops: this.designatedTimes.remainingHops ?? MAX_HOPS,
        instances: this.mstis.map((msti) => msti.messageOn(msti.port(port.number)!)),
      },
      ...bpdu,
      vector: { ...bpdu.vector, bridgeId: regionalRootOf(this.election) },
    });
  }
}

// The common and internal spanning tree: RSTP's tree, elected with the longer vector of 13.10.
import { regionOf } from '../../../proto/instances.js';
import type { Port, Root } from '../../../proto/model.js';
import type { RstBpdu } from '../../../wire/bpdu.js';
import type { ControlMessage } from '../../../wire/control.js';
import { decodeMstBpdu, isMstBpdu, type RegionId } from '../../../wire/mst-bpdu.js';
import { formatPortId, sameBridge } from '../../../wire/vector.js';
import { addCost, type Election } from '../common/election.js';
import { presumedVector } from '../ieee/restart.js';
import { RapidTree } from '../rstp/bridge.js';
import { CistPort, differenceOf } from './cist-port.js';
import {
  type CistVector,
  compareCist,
  decidedBy,
  formatCist,
  internalCostOf,
  type Regional,
  regionalRootOf,
} from './cist-vector.js';

export const MAX_HOPS = 20;

export class Cist extends RapidTree<CistPort> {
  declare election: Election & Regional;
  readonly region: RegionId = { format: 0, ...regionOf(this.config) };

  override compare(a: CistVector, b: CistVector): number {
    return compareCist(a, b);
  }

  override offerOn(port: CistPort): CistVector {
    const { rootId, rootPathCost, bridgeId, regionalRootId, internalCost } = this.election;
    const portId = port.id;
    // A Configuration BPDU has no room for a region, so the port competes as what its neighbours hear.
    if (!port.sendRSTP) return { rootId, rootPathCost, bridgeId, portId };
    return { rootId, rootPathCost, bridgeId, portId, regionalRootId, internalCost };
  }

  /** An STP bridge with a root port on the link is silent, and its port open, until what it last heard has aged. */
  override forwardDelay(port: CistPort): number {
    return port.heardStp ? this.designatedTimes.forwardDelayS : super.forwardDelay(port);
  }

  /** An MST BPDU gets its whole vector and, if it is from this region, its hops. */
  override decode(frame: Uint8Array): ControlMessage | undefined {
    const bpdu = decodeMstBpdu(frame);
    if (!bpdu || !isMstBpdu(bpdu)) return bpdu ?? super.decode(frame);
    const { bridgeId, internalCost, remainingHops } = bpdu.mst;
    const { rootId, rootPathCost, bridgeId: regionalRootId, portId } = bpdu.vector;
    const vector = { rootId, rootPathCost, bridgeId, portId, regionalRootId, internalCost };
    const times = differenceOf(bpdu, this.region) ? bpdu.times : { remainingHops, ...bpdu.times };
    return Object.assign(bpdu, { vector, times });
  }

  override presumedBpdu(root: Root, port: CistPort): RstBpdu {
    const { regionalRootId, bridgeId } = this.election;
    if (regionalRootOf(this.election) === bridgeId) return super.presumedBpdu(root, port);
    const internalCost = Math.max(internalCostOf(this.election) - port.cost, 0);
    const vector = { ...presumedVector(root, 0), regionalRootId, internalCost };
    const times = { ...this.designatedTimes, remainingHops: MAX_HOPS };
    return { ...this.plainBpdu(vector), times };
  }

  protected override holdElection(): Election & Regional {
    const bridgeId = this.config.id;
    const [port, path] = this.bestPath(this.ports) ?? [];
    return {
      bridgeId,
      candidates: this.ports,
      rootId: path?.rootId ?? bridgeId,
      rootPathCost: path?.rootPathCost ?? 0,
      regionalRootId: path?.regionalRootId ?? bridgeId,
      internalCost: path?.internalCost ?? 0,
      rootPort: port?.number ?? 0,
    };
  }

  protected override explain(port: CistPort, heard: CistVector | undefined): string {
    const boundary = port.stranger ? `; a boundary port, as a neighbour ${port.stranger.difference}` : '';
    return this.explainRole(port, heard) + boundary;
  }

  protected newPort(config: Port, heardBridge: boolean): CistPort {
    return new CistPort(this, this.designatedTimes, config, heardBridge);
  }

  /** The root path priority vector. Whoever takes a way out of the region is the regional root. */
  private pathThrough({ heard, infoExternal, cost }: CistPort): CistVector | undefined {
    const { id } = this.config;
    if (!heard || sameBridge(heard.bridgeId, id)) return undefined;
    if (infoExternal) {
      return {
        ...heard,
        rootPathCost: addCost(heard.rootPathCost, cost),
        regionalRootId: id,
        internalCost: 0,
      };
    }
    // Word of this bridge's own way out, come back round, would count to infinity.
    if (sameBridge(regionalRootOf(heard), id)) return undefined;
    return { ...heard, internalCost: addCost(internalCostOf(heard), cost) };
  }

  private bestPath(ports: readonly CistPort[]): [CistPort, CistVector] | undefined {
    let best: [CistPort, CistVector] | undefined;
    for (const port of ports) {
      const path = this.pathThrough(port);
      if (!path || path.rootId >= this.config.id) continue;
      if (!best || (compareCist(path, best[1]) || port.id - best[0].id) < 0) best = [port, path];
    }
    return best;
  }

  private explainRole(port: CistPort, heard: CistVector | undefined): string {
    if (port.role === 'root') return this.explainRootPort(port);
    const offer = this.offerOn(port);
    const ours = `this port (${formatCist(offer)})`;
    if (!heard) return `${ours} hears nothing better`;
    if (port.role === 'designated') return `${ours} wins ${decidedBy(offer, heard) ?? 'as the same port'}`;
    const winner = port.role === 'backup' ? "this bridge's other port" : 'the neighbour';
    return `${winner} (${formatCist(heard)}) beats this port ${decidedBy(heard, offer)}`;
  }

  private explainRootPort(port: CistPort): string {
    const path = this.pathThrough(port)!;
    const title = `the best path (${formatCist(path)}) beats`;
    const [rival, rivalPath] = this.bestPath(this.ports.filter((other) => other !== port)) ?? [];
    if (!rival || !rivalPath) return `${title} this bridge on root ID: ${path.rootId} < ${this.config.id}`;
    const lastResort = `on receiving port ID: ${formatPortId(port.id)} < ${formatPortId(rival.id)}`;
    return `${title} port ${rival.number}'s ${decidedBy(path, rivalPath) ?? lastResort}`;
  }
}

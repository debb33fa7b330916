// A port of the CIST. It also holds all that belongs to the port whatever the tree: the protocol that it
// speaks, its transmit timers, whether it is an edge port, and who is on its link.
import { quote } from '../../../base/text-file.js';
import type { Bpdu } from '../../../wire/bpdu.js';
import { isMstBpdu, type RegionId } from '../../../wire/mst-bpdu.js';
import { sameBridge } from '../../../wire/vector.js';
import { DeafNeighbour } from '../common/deaf-neighbour.js';
import { lifeMsOf } from '../common/port-guard.js';
import { GIVE_WAY_MS } from '../ieee/tree.js';
import { RstpPort } from '../rstp/port.js';
import { type CistRoot, compareCist } from './cist-vector.js';

export class CistPort extends RstpPort {
  override readonly deafNeighbour = new DeafNeighbour(GIVE_WAY_MS, compareCist);
  /** The last BPDU, until the MSTIs have read it. */
  rcvdBpdu: Bpdu | undefined;
  /** A bridge of this region is on the link. On a shared one, it may have fallen silent or gone. */
  rcvdInternal = false;
  /** The same of a bridge that speaks STP, and so cannot read this port's MST BPDUs. */
  heardStp = false;
  /** The last bridge heard that is not of this region, and why it is not. */
  stranger: { readonly bridgeId: string; readonly difference: string } | undefined;
  /** The way out that a neighbour of this region last named, and until when that is believed. */
  neighbour: { readonly exit: CistRoot; readonly endsMs: number } | undefined;
  /** What the last port of this region to call itself designated said of its state. */
  private designatedForwards = false;
  /** mstiDesignatedOrTCpropagatingRootPort. */
  speaksForMsti = false;

  /** The link's designated port is outside the region. */
  get infoExternal(): boolean {
    return this.infoIs === 'received' && this.portTimes.remainingHops === undefined;
  }

  /** There are outsiders on the link, and the region's designated port for it has not let them in. */
  get shutsOutStrangers(): boolean {
    return (
      this.stranger !== undefined && !(this.role === 'designated' ? this.forward : this.designatedForwards)
    );
  }

  override get speaksRegularly(): boolean {
    return super.speaksRegularly || (this.speaksForMsti && this.sendRSTP);
  }

  /** Returns whether the port's reason has changed. */
  noteSender(bpdu: Bpdu, ours: RegionId, atMs: number): boolean {
    const { pointToPoint } = this.config;
    const before = this.stranger?.difference;
    const difference = differenceOf(bpdu, ours);
    const bridgeId = bpdu.kind === 'tcn' ? '' : bpdu.vector.bridgeId;
    this.heardStp = bpdu.kind !== 'rst' || (this.heardStp && !pointToPoint);
    this.rcvdInternal = difference === '' || (this.rcvdInternal && !pointToPoint);
    if (difference === '' && isMstBpdu(bpdu)) {
      this.neighbour = { exit: bpdu.vector, endsMs: atMs + lifeMsOf(bpdu) };
      if (bpdu.role === 'designated') this.designatedForwards = bpdu.forwarding;
    }
    if (difference !== '') this.stranger = { bridgeId, difference };
    else if (pointToPoint || sameBridge(this.stranger?.bridgeId ?? '', bridgeId)) this.stranger = undefined;
    return this.stranger?.difference !== before;
  }
}

/** Why a BPDU's sender is not in our region. Empty if it is: that is fromSameRegion. */
export function differenceOf(bpdu: Bpdu, ours: RegionId): string {
  if (!isMstBpdu(bpdu)) return `sends ${bpdu.kind === 'rst' ? 'RSTP' : 'STP'} BPDUs`;
  const { format, name, revision, digest } = bpdu.mst.region;
  const differences = [
    name !== ours.name && `its name is ${quote(name)}, not ${quote(ours.name)}`,
    revision !== ours.revision && `its revision is ${revision}, not ${ours.revision}`,
    digest !== ours.digest && `its digest is ${digest}, not ${ours.digest}, so it groups the VLANs otherwise`,
    format !== ours.format && `its format selector is ${format}, not ${ours.format}`,
  ].filter(Boolean);
  return differences.length === 0 ? '' : `is in another region: ${differences.join(', and ')}`;
}

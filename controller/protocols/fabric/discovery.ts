// What is at the other end of each port: a switch of this fabric, hosts, or something to keep out.
import { tpidOf, type TagStyle } from '../../../wire/tag.js';
import { type FabricPort, type Notice, switchIdIn, switchNameIn } from './port.js';
import { AUTO_EDGE_WAIT_MS, DISCOVERY_MS, EDGE_WAIT_MS, SILENCE_MS } from './timing.js';

export type Link = readonly [FabricPort, FabricPort];

type Finding =
  | { readonly kind: 'link'; readonly far: FabricPort }
  | { readonly kind: 'hosts'; readonly alone: boolean }
  /** An earlier run opened it, to a switch that may yet attach. */
  | { readonly kind: 'inherited' }
  | ({ readonly kind: 'closed' } & Notice);

const LISTENING: Finding = {
  kind: 'closed',
  role: 'disabled',
  reason: 'it is finding out who is on its link',
};

/** One look at the ports of the switches that answer. */
export class Discovery {
  readonly links: Link[] = [];
  /** When a port will have listened for long enough. */
  deadlineMs = Infinity;
  /** For each port, the IDs of those that it hears or that hear it. */
  private readonly neighbours = new Map<FabricPort, Set<string>>();

  /** Opens ports to hosts, closes those that must be closed, and leaves the links to the caller. */
  constructor(
    private readonly ports: ReadonlyMap<string, FabricPort>,
    /** The IDs of all switches of this fabric, even those that do not answer. */
    private readonly members: ReadonlySet<string>,
    private readonly nowMs: number,
  ) {
    for (const port of ports.values()) this.neighbours.set(port, new Set());
    for (const port of ports.values()) {
      for (const [id, heardMs] of port.heard) {
        if (nowMs - heardMs >= SILENCE_MS) port.heard.delete(id);
        else this.meet(port, id);
      }
    }
    for (const port of ports.values()) this.act(port, this.examine(port));
  }

  private meet(port: FabricPort, id: string): void {
    this.neighbours.get(port)!.add(id);
    const far = this.ports.get(id);
    if (far) this.neighbours.get(far)!.add(port.id);
  }

  private act(port: FabricPort, finding: Finding): void {
    if (finding.kind === 'link') {
      if (port.id < finding.far.id) this.links.push([port, finding.far]);
    } else if (finding.kind === 'hosts') {
      if (port.isLink) return port.setUse('closed');
      port.setUse('hosts', finding.alone);
      port.publish({ role: 'designated', reason: 'it leads to hosts' });
    } else if (finding.kind === 'closed') {
      port.setUse('closed');
      port.publish(finding);
    }
  }

  private examine(port: FabricPort): Finding {
    const ids = [...this.neighbours.get(port)!];
    if (port.guardTripped)
      return fault('bpdu-guard', 'BPDU guard: it heard a bridge. Take the port down and up to clear this');
    if (this.nowMs < port.foreignUntilMs)
      return fault('mismatch', 'it hears a foreign bridge, which runs a spanning tree and not fabric');
    if (ids.includes(port.id)) return fault('looped-back', 'it hears its own frames');
    const stranger = ids.find((id) => !this.ports.has(id));
    if (stranger !== undefined) return this.examineStranger(port, stranger);
    const others = ids.map((id) => this.ports.get(id)!);
    if ([port, ...others].some((each) => !each.port.pointToPoint || this.neighbours.get(each)!.size > 1))
      return this.examineSegment(port, others);
    if (others[0]) return this.examineCable(port, others[0]);
    // Were it opened for hosts, it would close a loop when the link recovers.
    if (port.peer) return fault('unheard', `it no longer hears ${switchNameIn(port.peer)}`);
    return this.offerToHosts(port, true);
  }

  private examineStranger(port: FabricPort, id: string): Finding {
    const name = switchNameIn(id);
    const known = this.members.has(switchIdIn(id));
    if (port.isLink && id === port.peer && !known && this.nowMs < port.sinceMs + SILENCE_MS)
      return { kind: 'inherited' };
    if (known) return this.lasting(port, fault('unheard', `it no longer hears ${name}`));
    const reason = `it hears ${name}, a foreign bridge: one controller process must run all switches of a fabric`;
    return this.lasting(port, fault('mismatch', reason));
  }

  private examineCable(port: FabricPort, far: FabricPort): Finding {
    const { name } = far.owner.bridge;
    if (!port.heard.has(far.id) || !far.heard.has(port.id))
      return this.lasting(port, fault('unheard', `its link to ${name} works in one direction only`));
    if (far.owner === port.owner)
      return { kind: 'closed', role: 'backup', reason: `it is cabled to ${far.port.name} of this switch` };
    if (far.guardTripped || this.nowMs < far.foreignUntilMs)
      return fault('mismatch', `${name} has blocked the other end of its link`);
    if (port.port.untaggedVlan !== far.port.untaggedVlan || tpidOn(port) !== tpidOn(far))
      return fault(
        'mismatch',
        `it differs from its neighbour on ${name} in the untagged VLAN or the tag style`,
      );
    return { kind: 'link', far };
  }

  /** Every port on a segment would take a frame that was meant for one, so a segment can only have hosts. */
  private examineSegment(port: FabricPort, others: readonly FabricPort[]): Finding {
    const first = others.find(({ id }) => id < port.id);
    if (first)
      return fault(
        'shared-segment',
        `a shared segment is no link, and ${first.owner.bridge.name} serves its hosts`,
      );
    if (port.use !== 'hosts' && !others.every(({ surelyClosed }) => surelyClosed)) return LISTENING;
    return this.offerToHosts(port, others.length === 0);
  }

  private offerToHosts({ use, port, sinceMs }: FabricPort, alone: boolean): Finding {
    if (use === 'hosts') return { kind: 'hosts', alone };
    if (!port.adminEdge && !port.autoEdge)
      return { kind: 'closed', role: 'alternate', reason: 'it is no edge port, and hears no switch' };
    const opensMs = sinceMs + (port.adminEdge ? EDGE_WAIT_MS : AUTO_EDGE_WAIT_MS);
    if (this.nowMs >= opensMs) return { kind: 'hosts', alone };
    this.deadlineMs = Math.min(this.deadlineMs, opensMs);
    return LISTENING;
  }

  private lasting(port: FabricPort, finding: Finding): Finding {
    return this.nowMs < port.newsMs + DISCOVERY_MS ? LISTENING : finding;
  }
}

function fault(problem: string, reason: string): Finding {
  return { kind: 'closed', role: 'alternate', problem, reason };
}

function tpidOn({ port, owner }: FabricPort): number {
  return port.trunk ? tpidOf(owner.bridge.tag as TagStyle) : 0;
}

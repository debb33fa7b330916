// Opens the links, and keeps the tree along which floods go.
//
// No flood can circle: a link joins the tree only when every link outside the new tree is known to carry none.
import { DisjointSets } from '../../../base/disjoint-sets.js';
import type { Link } from './discovery.js';
import { type FabricPort, type Notice, switchIdIn } from './port.js';
import { DRAIN_MS } from './timing.js';

/** The switches that answer, by ID, and those of their ports that are up. */
export interface Survey {
  readonly switches: ReadonlySet<string>;
  readonly ports: ReadonlyMap<string, FabricPort>;
}

export class Links {
  /** Those that are known to be open at both ends. */
  ready: readonly Link[] = [];
  /** Those that carry floods, or soon will. */
  tree: ReadonlySet<Link> = new Set();
  /** Some port may be open to a place that we do not know, so no tree or route can be worked out. */
  frozen = false;
  /** When links that wait may join the tree. */
  deadlineMs = Infinity;
  private drainedMs = -Infinity;
  private draining = false;
  private treeIds: readonly string[] = [];

  update(links: readonly Link[], survey: Survey, nowMs: number): void {
    this.deadlineMs = Infinity;
    for (const link of links) if (!isOpen(link)) for (const end of link) end.setUse('closed');
    const ends = new Set(links.filter(isOpen).flat());
    this.frozen = someStray(survey, ends, (port) => port.mayBeLink);
    if (this.frozen) this.draining = true;
    else {
      links.forEach(open);
      this.keepTree(links.filter(isOpen), survey, nowMs);
    }
    this.ready = links.filter((link) => isOpen(link) && link.every(({ confirmed }) => confirmed));
    for (const [a, b] of links) {
      a.publish(noticeOf(a, b));
      b.publish(noticeOf(b, a));
    }
  }

  private keepTree(links: readonly Link[], survey: Survey, nowMs: number): void {
    const tree = (this.tree = chooseTree(links));
    for (const link of links) if (!tree.has(link)) for (const end of link) end.setUse('unicast');
    const ends = new Set([...tree].flat());
    const ids = new Set(Array.from(tree, idOf));
    const leaving = someStray(survey, ends, (port) => port.mayFlood);
    if (leaving || this.draining || this.treeIds.some((id) => !ids.has(id)))
      this.drainedMs = nowMs + DRAIN_MS;
    this.draining = leaving;
    this.treeIds = [...ids];
    if (nowMs >= this.drainedMs) for (const end of ends) end.setUse('floods');
    else if (!leaving) this.deadlineMs = this.drainedMs;
  }
}

function idOf([a, b]: Link): string {
  return `${a.id} ${b.id}`;
}

function isOpen([a, b]: Link): boolean {
  return a.isLink && b.isLink && a.peer === b.id && b.peer === a.id;
}

function isAttached(link: Link): boolean {
  return link.every(({ owner }) => owner.channel.attached);
}

function floods(link: Link): boolean {
  return link.every(({ use }) => use === 'floods');
}

/** Both ends must be known to be closed first. Then no rule is left that names them. */
function open(link: Link): void {
  if (!isAttached(link) || !link.every(({ surelyClosed }) => surelyClosed)) return;
  const [a, b] = link;
  [a.peer, b.peer] = [b.id, a.id];
  for (const end of link) end.setUse('unicast');
}

/** Whether some port besides `ends` may pass frames. One end that does not is enough to stop them. */
function someStray(
  { switches, ports }: Survey,
  ends: ReadonlySet<FabricPort>,
  mayPass: (port: FabricPort) => boolean,
): boolean {
  for (const port of ports.values()) {
    if (ends.has(port) || !mayPass(port)) continue;
    const far = ports.get(port.peer!);
    if (far ? mayPass(far) : !switches.has(switchIdIn(port.peer!))) return true;
  }
  return false;
}

/** Links that cannot be changed come first, then those with the most VLANs, then those that are in the tree now. */
function chooseTree(links: readonly Link[]): Set<Link> {
  const joined = new DisjointSets<object>();
  const ranked = links
    .filter((link) => isAttached(link) || floods(link))
    .map((link) => ({ link, fixed: +!isAttached(link), vlans: Math.min(...link.map(countVlans)) }))
    .sort((a, b) => b.fixed - a.fixed || b.vlans - a.vlans || +floods(b.link) - +floods(a.link));
  return new Set(ranked.map(({ link }) => link).filter(([a, b]) => joined.join(a.owner, b.owner)));
}

function countVlans({ port }: FabricPort): number {
  return port.vlans!.split(',').reduce((count, range) => {
    const [first, last = first] = range.split('-').map(Number);
    return count + last! - first! + 1;
  }, 0);
}

function noticeOf({ use }: FabricPort, far: FabricPort): Notice {
  const title = `its link to ${far.owner.bridge.name}`;
  if (use === 'floods') return { role: 'designated', reason: `${title} carries unicast and floods` };
  if (use === 'unicast')
    return { role: 'alternate', reason: `${title} carries unicast, by rules, but no floods` };
  return { role: 'disabled', reason: `${title} is about to open` };
}

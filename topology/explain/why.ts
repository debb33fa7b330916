// Why a port has its role: the two vectors that were compared, and the field that decided.
// They are put together from what the switches report, so this serves for anyone's controller too.
import { formatTable } from '../../base/table.js';
import { regionOf } from '../../proto/instances.js';
import type { PortRole, PortState, PortStatus, Status } from '../../proto/model.js';
import { formatPortId } from '../../wire/vector.js';
import type { Endpoint } from '../model.js';
import { idWithName, withNames } from './names.js';
import type { NetworkView } from '../network-view.js';
import { TopologyIndex } from '../topology-index.js';
import { portCost } from '../tree.js';

/** In the order of comparison. */
const FIELDS = {
  rootId: 'root ID',
  rootPathCost: 'root path cost',
  regionalRootId: 'regional root ID',
  internalCost: 'internal cost',
  bridgeId: 'bridge ID',
  portId: 'port ID',
  receiverId: 'receiving port ID',
} as const;

type Field = keyof typeof FIELDS;

/** A priority vector, under a title. Outside an MST region, a bridge is its own regional root. */
interface Claim {
  readonly title: string;
  readonly owner: Status;
  readonly rootId: string;
  readonly rootPathCost: number;
  readonly regionalRootId: string;
  readonly internalCost: number;
  readonly bridgeId: string;
  readonly portId: number;
  readonly receiverId?: number;
}

export interface Comparison {
  readonly question: string;
  readonly winner: string;
  readonly loser: string;
  readonly fields: readonly { readonly name: string; readonly winner: string; readonly loser: string }[];
  /** The name of the first field that differs. */
  readonly decidedBy: string;
}

export interface Why {
  readonly switch: string;
  readonly port: string;
  readonly role: PortRole;
  readonly state: PortState;
  /** The controller's own words. */
  readonly reason: string;
  readonly comparisons: readonly Comparison[];
  /** The role that follows from the comparisons. It differs while news is on its way, or under a guard. */
  readonly roleByVectors: PortRole | undefined;
}

export class Explainer {
  private readonly index: TopologyIndex;

  constructor(private readonly view: NetworkView) {
    this.index = new TopologyIndex(view.topology);
  }

  /** The switch must be running. */
  why({ node, port: name }: Endpoint): Why {
    const status = this.view.statuses.get(node)!;
    const port = status.ports.find((each) => each.name === name)!;
    const reason = withNames(this.view.topology, port.reason, status.ports);
    const facts = { switch: node, port: name, role: port.role, state: port.state, reason };
    if (!takesPart(status, port)) return { ...facts, comparisons: [], roleByVectors: undefined };

    const paths = status.ports.flatMap((each) => this.pathThrough(node, each) ?? []).sort(compare);
    const [best, next] = paths;
    const own = paths.find(({ receiverId }) => receiverId === port.id);
    const rootPort = `Which is ${node}'s best way to the root?`;
    if (own && own === best) {
      const itself = { ...offerOf(status, port, `${node} as the root`), ...asRoot(status) };
      return { ...facts, comparisons: [this.contest(rootPort, own, next ?? itself)], roleByVectors: 'root' };
    }
    const heard = this.heardOn(node, port);
    if (!heard) return { ...facts, comparisons: [], roleByVectors: 'designated' };
    const offer = offerOf(status, port, `${node}:${name}`);
    const link = `Which port serves the link ${this.index.linkAt({ node, port: name }).name}?`;
    if (compare(offer, heard) < 0)
      return { ...facts, comparisons: [this.contest(link, offer, heard)], roleByVectors: 'designated' };
    return {
      ...facts,
      comparisons: [...(own ? [this.contest(rootPort, best!, own)] : []), this.contest(link, heard, offer)],
      roleByVectors: heard.owner === status ? 'backup' : 'alternate',
    };
  }

  /** The best offer of the other ports on the link, and beyond switches that only pass BPDUs on. */
  private heardOn(node: string, port: PortStatus): Claim | undefined {
    const { index, view } = this;
    // `treeswitch set` can add a port that the topology does not have.
    const links = new Set(
      index.portAt({ node, port: port.name }) && [index.linkAt({ node, port: port.name })],
    );
    const offers: Claim[] = [];
    for (const link of links) {
      for (const end of view.cutLinks.has(link.name) ? [] : link.ends) {
        const status = view.statuses.get(end.node);
        const peer = status?.ports.find(({ name }) => name === end.port);
        if (!status?.controllerAttached || !peer?.up || peer === port) continue;
        if (status.protocol === 'none')
          for (const onward of index.linksOf(end.node).values()) links.add(onward);
        else if (takesPart(status, peer)) offers.push(offerOf(status, peer, `${end.node}:${end.port}`));
      }
    }
    return offers.sort(compare)[0];
  }

  /** What is heard on the port, with its cost added, if that leads to a better root than this switch. */
  private pathThrough(node: string, port: PortStatus): Claim | undefined {
    const status = this.view.statuses.get(node)!;
    const heard = takesPart(status, port) ? this.heardOn(node, port) : undefined;
    if (!heard || heard.owner === status || heard.rootId >= status.bridge.id) return undefined;
    // A neighbour that loses the link to this port does not offer a way.
    if (port.role === 'designated' && compare(offerOf(status, port, ''), heard) < 0) return undefined;
    const cost = portCost(port, status.protocol);
    const path = { ...heard, title: `through ${port.name}`, owner: status, receiverId: port.id };
    if (inOneRegion(status, heard.owner)) return { ...path, internalCost: heard.internalCost + cost };
    return {
      ...path,
      rootPathCost: heard.rootPathCost + cost,
      regionalRootId: status.bridge.id,
      internalCost: 0,
    };
  }

  private contest(question: string, winner: Claim, loser: Claim): Comparison {
    const regional = [winner, loser].some(({ owner }) => owner.protocol === 'mstp');
    const decisive = decidingField(winner, loser);
    const shown = (Object.keys(FIELDS) as Field[]).filter((field) => {
      if (field === 'regionalRootId' || field === 'internalCost') return regional;
      return winner[field] !== undefined && loser[field] !== undefined;
    });
    const text = (claim: Claim, field: Field): string => {
      const value = claim[field]!;
      if (typeof value === 'string') return idWithName(this.view.topology, value);
      return field.endsWith('Id') ? formatPortId(value) : String(value);
    };
    return {
      question,
      winner: winner.title,
      loser: loser.title,
      fields: shown.map((field) => ({
        name: FIELDS[field],
        winner: text(winner, field),
        loser: text(loser, field),
      })),
      // Between bridges that have no region, the regional root is the bridge.
      decidedBy: FIELDS[shown.includes(decisive) ? decisive : 'bridgeId'],
    };
  }
}

function takesPart({ controllerAttached, root, protocol }: Status, { up, role }: PortStatus): boolean {
  return controllerAttached && root !== undefined && protocol !== 'none' && up && role !== 'disabled';
}

function offerOf(owner: Status, port: PortStatus, title: string): Claim {
  const { bridge, root, instanceRoots } = owner;
  const regional = instanceRoots?.find(({ instance }) => instance === 0);
  return {
    ...{ title, owner, rootId: root!.rootId, rootPathCost: root!.rootPathCost },
    ...{ regionalRootId: regional?.rootId ?? bridge.id, internalCost: regional?.rootPathCost ?? 0 },
    ...{ bridgeId: bridge.id, portId: port.id },
  };
}

function asRoot({ bridge: { id } }: Status): Partial<Claim> {
  return { rootId: id, rootPathCost: 0, regionalRootId: id, internalCost: 0 };
}

function inOneRegion(...switches: [Status, Status]): boolean {
  const [a, b] = switches.map(({ bridge }) => regionOf(bridge));
  const same = a!.name === b!.name && a!.revision === b!.revision && a!.digest === b!.digest;
  return same && switches.every(({ protocol }) => protocol === 'mstp');
}

function decidingField(a: Claim, b: Claim): Field {
  return (Object.keys(FIELDS) as Field[]).find((field) => a[field] !== b[field]) ?? 'portId';
}

function compare(a: Claim, b: Claim): number {
  const field = decidingField(a, b);
  return a[field]! < b[field]! ? -1 : 1;
}

/** What the comparisons leave unsaid, if anything. */
export function remarkOn({ role, roleByVectors, comparisons }: Why): string | undefined {
  if (roleByVectors === undefined)
    return 'No vectors are compared: the port is down, or takes no part in a tree.';
  if (roleByVectors !== role)
    return `By the vectors that the switches now hold it would be ${roleByVectors}. News is still on its way, or something else decides.`;
  return comparisons.length === 0 ? 'No other switch speaks on its link, so it has no rival.' : undefined;
}

export function formatWhy(why: Why): string {
  const tables = why.comparisons.map(({ question, winner, loser, fields, decidedBy }) => {
    const rows = fields.map((row) => [
      row.name,
      row.winner,
      row.loser,
      row.name === decidedBy ? '<- decides: lower wins' : '',
    ]);
    return `  ${question}\n${formatTable([['', `${winner} (wins)`, loser, ''], ...rows], '    ')}`;
  });
  const remark = remarkOn(why);
  const title = `${why.switch}:${why.port} is ${why.role}, ${why.state}${why.reason && `: ${why.reason}`}`;
  return [title, ...tables, ...(remark ? [`  ${remark}`] : [])].join('\n');
}

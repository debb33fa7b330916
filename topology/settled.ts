// Whether a network has settled, and whether it loops. The lab, Mininet, the web view and the simulator
// all ask here.
//
// Where one tree is right, the network must equal it (`tree-faults.ts`). Where none is known, because a
// link fails one way or the network may have switches that we cannot see, the ports must be at rest
// (`local-faults.ts`), and must have been so for long enough that no news is still on its way.
import { Forest } from '../base/forest.js';
import { treesOf } from '../proto/instances.js';
import type { Status } from '../proto/model.js';
import { fabricFaults, steersByRules } from './fabric-faults.js';
import { type Cable, keepsTree, localFault, openingPorts } from './local-faults.js';
import type { NetworkView } from './network-view.js';
import { treeFaults } from './tree-faults.js';
import { viewOfVlan, vlanGroups } from './vlan-groups.js';

/** A tree can be whole while better news still waits out a transmit limit, which is a second at most. */
const TREE_QUIET_MS = 1200;
/** Of someone's own protocol we know only that it has stopped changing things. */
const UNKNOWN_QUIET_MS = 3000;
/** Five HPDUs or three hellos, and a little more. */
const SILENCE_NOTICED_S = 8;

export interface WholeNetwork extends NetworkView {
  /** The names of the links that fail in one direction. */
  readonly oneWay?: readonly string[];
  /** The switches that are known to have a network controller, whatever their status shows. */
  readonly treeless?: ReadonlySet<string>;
}

/** Our own switches, in a network that may have others. One that does not answer has no status. */
export interface PartialNetwork {
  readonly timeMs: number;
  readonly statuses: ReadonlyMap<string, Status | undefined>;
  readonly cables: readonly Cable[];
}

/** Remembers when each switch's tree last changed. */
export class QuietTimes {
  private readonly last = new Map<string, { outline: string; sinceMs: number }>();

  /** Call it with every new status. Returns how long the switch, and `faults` with it, have been the same. */
  note(name: string, status: Status | undefined, nowMs: number, faults: readonly string[] = []): number {
    const trees = status ? treesOf(status).map(([, tree]) => tree) : [];
    const ports = trees
      .flatMap(({ ports }) => ports)
      .map(({ name, id, cost, role, state }) =>
        // A disputed port goes from blocking to learning and back for ever, which is no change.
        [name, id, cost, role, role === 'designated' ? state === 'forwarding' : state],
      );
    const { bridge, controllerAttached, protocol, root, instanceRoots } = status ?? {};
    const outline = JSON.stringify([
      faults,
      bridge?.id,
      controllerAttached,
      protocol,
      root,
      instanceRoots,
      ports,
    ]);
    if (this.last.get(name)?.outline !== outline) this.last.set(name, { outline, sinceMs: nowMs });
    return nowMs - this.last.get(name)!.sinceMs;
  }

  /** The same for a whole network. Its quiet counts only while a link fails one way. */
  noteAll({ topology, statuses, timeMs, oneWay = [] }: WholeNetwork): number {
    if (oneWay.length > 0)
      return Math.min(
        ...topology.switches.map(({ name }) => this.note(name, statuses.get(name), timeMs, oneWay)),
      );
    this.last.clear();
    return 0;
  }
}

/** A sentence for each thing that is still to happen, and none once the network has settled. */
export function unsettled(network: WholeNetwork | PartialNetwork, quiet = new QuietTimes()): string[] {
  if ('cables' in network) {
    const fault = localFault(network.statuses, network.cables) ?? recentChange(network, quiet);
    return fault === undefined ? [] : [fault];
  }
  if (!network.oneWay?.length) return [...treeFaults(treesOnly(network)), ...fabricFaults(network)];
  const faults = openingPorts(treesOnly(network), network.oneWay);
  const stp = [...network.statuses.values()].filter((s) => s.controllerAttached && s.protocol === 'stp');
  const neededS = Math.max(SILENCE_NOTICED_S, ...stp.map(({ bridge }) => bridge.maxAgeS + 1));
  if (quiet.noteAll(network) >= neededS * 1000) return faults;
  return [...faults, `a link fails one way, and the tree has yet to be still for ${neededS} s`];
}

/** A switch of a network controller takes no more part in a tree than one without a controller does. */
function treesOnly(network: WholeNetwork): NetworkView {
  const statuses = new Map(network.statuses);
  for (const [name, status] of statuses) {
    if (steersByRules(status) || network.treeless?.has(name))
      statuses.set(name, { ...status, controllerAttached: false });
  }
  return { ...network, statuses };
}

function recentChange({ statuses, timeMs }: PartialNetwork, quiet: QuietTimes): string | undefined {
  for (const [name, status] of statuses) {
    const neededMs =
      keepsTree(status!) || status!.protocol === 'fabric'
        ? TREE_QUIET_MS
        : status!.protocol === 'none'
          ? 0
          : UNKNOWN_QUIET_MS;
    if (quiet.note(name, status, timeMs) < neededMs) return `${name} has only just changed`;
  }
  return undefined;
}

/** Whether the ports that forward in some VLAN's tree form a cycle, whatever VLANs they carry. */
export function hasLoop(view: NetworkView): boolean {
  return vlanGroups(view.topology).some((vlan) => hasCycle(viewOfVlan(view, vlan)));
}

function hasCycle({ topology, statuses, cutLinks }: NetworkView): boolean {
  const forest = new Forest<object, unknown>();
  for (const link of topology.links.filter(({ name }) => !cutLinks.has(name))) {
    for (const end of link.ends) {
      const port = statuses.get(end.node)?.ports.find(({ name }) => name === end.port);
      if (port?.state === 'forwarding') forest.add(end, end.node, link);
    }
  }
  return forest.hasCycle;
}

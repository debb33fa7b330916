// Whether a lab has come to rest, and if not, what it is waiting for.
import type { Status } from '../../proto/model.js';
import { treeFaults } from '../../topology/tree-faults.js';
import { expectedTree } from '../../topology/tree.js';
import type { NetworkView } from '../../topology/network-view.js';
import type { LabSwitch } from './lab-switch.js';

/** Five HPDUs or three hellos, and a little more. */
const SILENCE_NOTICED_S = 8;

export class Settling {
  private shape = '';
  private sinceMs = 0;

  /** `oneWay` gives the names of the links that fail in one direction. */
  constructor(
    private readonly switches: ReadonlyMap<string, LabSwitch>,
    private readonly oneWay: () => readonly string[],
  ) {}

  /** To be called with every view. */
  note({ statuses, timeMs }: NetworkView): void {
    const links = this.oneWay();
    // A disputed port goes from blocking to learning and back for ever, which is no change.
    const shapeOf = ({ root, ports }: Status): unknown => [
      root,
      ports.map(({ role, state }) => [role, state === 'forwarding']),
    ];
    const shape = links.length === 0 ? '' : JSON.stringify([links, [...statuses.values()].map(shapeOf)]);
    if (shape !== this.shape) [this.shape, this.sinceMs] = [shape, timeMs];
  }

  /** One sentence for each thing still to happen. */
  pending(view: NetworkView): string[] {
    const treePending = this.oneWay().length > 0 ? this.pendingOneWay(view) : treeFaults(view);
    return [...[...this.switches.values()].flatMap((target) => processPending(view, target)), ...treePending];
  }

  /**
   * No one tree is right while a link fails one way, since that depends on which end can notice. The
   * network is at rest when no port is on its way to forwarding, and all have had time to notice.
   */
  private pendingOneWay(view: NetworkView): string[] {
    this.note(view);
    const broken = view.topology.links
      .filter(({ name }) => this.oneWay().includes(name))
      .flatMap(({ ends }) => ends);
    const pending: string[] = [];
    let quietS = SILENCE_NOTICED_S;
    for (const [node, expected] of expectedTree(view)) {
      const { ports, protocol, bridge } = view.statuses.get(node)!;
      if (protocol === 'stp') quietS = Math.max(quietS, bridge.maxAgeS + 1);
      for (const { name, role, state } of ports) {
        const excused =
          expected.ports.get(name)?.forwarding === undefined ||
          broken.some((end) => end.node === node && end.port === name);
        const opening = (role === 'root' || role === 'designated') && state !== 'forwarding';
        if (opening && (!excused || (protocol === 'stp' && state !== 'blocking')))
          pending.push(`${node}:${name} is ${role}, but still ${state}`);
      }
    }
    if (view.timeMs - this.sinceMs < quietS * 1000)
      pending.push(`a link fails one way, and the tree has yet to be still for ${quietS} s`);
    return pending;
  }
}

function processPending(
  { statuses }: NetworkView,
  { name, running, controlled, manual, hung }: LabSwitch,
): string[] {
  const status = statuses.get(name);
  if (!running) return [];
  if (!status) return [manual ? `${name} has not been started by hand` : `${name} does not answer`];
  if (controlled) return status.controllerAttached ? [] : [`${name} has no controller attached`];
  // The user may have attached a controller of their own.
  if (status.controllerAttached && !hung) return [];
  return holdsLease(status) ? [`the lease of ${name}'s controller has not run out`] : [];
}

function holdsLease({ controllerAttached, root, ports }: Status): boolean {
  return (
    controllerAttached ||
    root !== undefined ||
    ports.some(({ edge, state }) => !edge && state === 'forwarding')
  );
}

// Whether a lab has come to rest, and if not, what it is waiting for.
import type { Status } from '../../proto/model.js';
import { treeFaults } from '../topology/tree-faults.js';
import type { NetworkView } from '../view.js';
import type { LabSwitch } from './lab-switch.js';

/** Five HPDUs or three hellos, and a little more. */
const SILENCE_NOTICED_S = 8;

/** One sentence for each thing still to happen. */
export function stillToHappen(view: NetworkView, switches: Iterable<LabSwitch>): string[] {
  return [...processFaults(view, switches), ...treeFaults(view)];
}

/**
 * The same while a link fails one way. No tree is the right one then, since that depends on which end
 * can notice, so the network is at rest once it has been quiet for longer than anything takes to notice.
 */
export function stillToHappenOneWay(
  view: NetworkView,
  switches: Iterable<LabSwitch>,
  quietMs: number,
): string[] {
  const statuses = [...view.statuses.values()];
  const neededS = Math.max(
    SILENCE_NOTICED_S,
    ...statuses.map(({ protocol, bridge }) => (protocol === 'stp' ? bridge.maxAgeS + 1 : 0)),
  );
  const quiet = quietMs >= neededS * 1000;
  return [
    ...processFaults(view, switches),
    ...(quiet ? [] : [`a link fails one way, and no port may change for ${neededS} s`]),
  ];
}

function processFaults({ statuses }: NetworkView, switches: Iterable<LabSwitch>): string[] {
  return [...switches].flatMap(({ name, running, controlled, manual }) => {
    const status = statuses.get(name);
    if (!running) return [];
    if (!status) return [manual ? `${name} has not been started by hand` : `${name} does not answer`];
    if (controlled) return status.controllerAttached ? [] : [`${name} has no controller attached`];
    return holdsLease(status) ? [`the lease of ${name}'s controller has not run out`] : [];
  });
}

function holdsLease({ controllerAttached, root, ports }: Status): boolean {
  return (
    controllerAttached ||
    root !== undefined ||
    ports.some(({ edge, state }) => !edge && state === 'forwarding')
  );
}

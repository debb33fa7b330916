// One switch's status, put into words for the page.
import { DROP_REASONS } from '../../dataplane/core/drops.js';
import type { HeardFrame, Status } from '../../proto/model.js';
import { inWinningOrder } from '../../proto/rules.js';
import { statusIn } from '../../proto/instances.js';
import { describeControl } from '../../wire/control.js';
import { idWithName, withNames } from '../../topology/explain/names.js';
import { bpduFields } from './frame-fields.js';
import { effectiveCost } from '../draw/compose.js';
import { SHOWN_RULES } from '../lab-operations.js';
import type { Topology } from '../../topology/model.js';
import type { PortDetails, SwitchDetails, TreeChoice } from './messages.js';
import { chosenInstance } from '../tree-choice.js';

const MAX_MAC_ENTRIES = 500;
const MEANINGS: Readonly<Record<string, string>> = DROP_REASONS;

export function detailsOf(
  name: string,
  whole: Status,
  topology: Topology,
  choice: TreeChoice = {},
): SwitchDetails {
  const instance = chosenInstance(whole, choice);
  const status = statusIn(whole, instance);
  const { bridge, root } = status;
  const hosts = new Map(topology.hosts.map((host) => [host.mac, host.name]));
  return {
    name,
    ...(instance > 0 && { instance }),
    bridgeId: bridge.id,
    priority: bridge.priority,
    protocol: status.protocol,
    controllerAttached: status.controllerAttached,
    root: root && { bridge: idWithName(topology, root.rootId), cost: root.rootPathCost },
    ports: status.ports.map((port) => {
      const { name, role, state, problem, enabled, edge, trunk, vlans, counters } = port;
      const drops = Object.entries(port.drops).filter(([, count]) => count > 0);
      return {
        ...{ name, role, state, problem, enabled, edge, trunk, vlans, counters },
        number: port.number,
        reason: withNames(topology, port.reason, status.ports),
        rulesOnly: port.rulesOnly ?? false,
        cost: effectiveCost(status, port),
        drops: drops.map(([reason, count]) => ({ reason, count, meaning: MEANINGS[reason] ?? '' })),
        lastBpdu: port.lastBpdu && decoded(port.lastBpdu, topology),
      };
    }),
    macTable: status.macTable
      .slice(0, MAX_MAC_ENTRIES)
      .map((entry) => ({ ...entry, host: hosts.get(entry.mac) })),
    macCount: status.macCount,
    app: status.app ?? '',
    rules: inWinningOrder(status.rules?.slice(0, SHOWN_RULES) ?? []),
    ruleCount: status.ruleCount ?? 0,
  };
}

function decoded({ frame, ageMs }: HeardFrame, topology: Topology): PortDetails['lastBpdu'] {
  return { summary: describeControl(frame), ageMs, fields: bpduFields(frame, topology) };
}

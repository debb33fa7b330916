// Logs what differs from one status to the next.
import type { Log } from '../base/log.js';
import type { PortStatus, Status } from '../proto/model.js';

export class ChangeLog {
  private last: Status | undefined;
  private conditions = new Map<string, string>();

  constructor(private readonly log: Log) {}

  note(status: Status): void {
    const { last, log } = this;
    const { root, protocol } = status;
    this.last = { ...status, ports: [] };
    if (status.leaseExpiries > (last?.leaseExpiries ?? 0))
      log.warn("the controller's lease ran out, so only edge ports forward");
    if (status.controllerAttached !== (last?.controllerAttached ?? false)) {
      log.info(status.controllerAttached ? 'a controller attached' : 'the controller left');
    }
    if (root && (root.rootId !== last?.root?.rootId || root.rootPathCost !== last.root.rootPathCost)) {
      const self = root.rootId === status.bridge.id;
      log.info(
        `${protocol}: ${self ? 'this bridge is the root' : `the root is ${root.rootId}, at cost ${root.rootPathCost}`}`,
      );
    }
    const before = this.conditions;
    this.conditions = new Map();
    for (const port of status.ports) {
      const condition = conditionOf(port) + (status.instanceRoots ? differencesOf(port) : '');
      this.conditions.set(port.name, condition);
      if (condition === (before.get(port.name) ?? 'blocking')) continue;
      if (port.problem) log.warn(`${port.name}: ${condition}: ${port.reason}`);
      else log.info(`${port.name}: ${condition}`);
    }
  }
}

/** The instances in which the port is not in the state that it has in the CIST. */
function differencesOf({ state, instances = [] }: PortStatus): string {
  const others = new Set(instances.map((each) => each.state).filter((other) => other !== state));
  const idsIn = (other: string): string =>
    instances.flatMap((each) => (each.state === other ? each.instance : [])).join(', ');
  return Array.from(others, (other) => `; ${other} in instance ${idsIn(other)}`).join('');
}

function conditionOf({ up, enabled, role, state, problem }: PortStatus): string {
  if (!up) return enabled ? 'link down' : 'disabled';
  return `${role === 'disabled' ? '' : `${role}, `}${state}${problem && `, ${problem}`}`;
}

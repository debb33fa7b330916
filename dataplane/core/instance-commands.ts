// A controller's commands for one instance of one port.
import { TreeswitchError } from '../../base/error.js';
import { type Batch, type InstanceCommand, isInstanceCommand, type PortState } from '../../proto/model.js';
import { InstanceStates, learnsIn } from './instances.js';
import type { SwitchPort } from './switch-port.js';
import type { SwitchState } from './switch-state.js';

/** Throws if the batch names an instance that the switch does not have. */
export function checkInstances({ instances }: SwitchState, { number, commands, reflexes = [] }: Batch): void {
  for (const list of [commands, ...reflexes.map((reflex) => reflex.commands)]) {
    for (const command of list) {
      if (!isInstanceCommand(command) || instances.has(command.instance)) continue;
      throw new TreeswitchError(
        `batch ${number} refused: it names instance ${command.instance}, which this switch does not have`,
      );
    }
  }
}

export function executeInInstance(
  core: SwitchState,
  port: SwitchPort,
  command: Extract<InstanceCommand, { port: number }>,
): void {
  const slot = core.instances.slotOf(command.instance);
  switch (command.type) {
    case 'instance-state':
      return setState(core, port, slot, command.state);
    case 'instance-flush':
      return flush(core, port, slot);
    case 'instance-role':
      (port.instanceRoles ??= new Map()).set(command.instance, {
        role: command.role,
        reason: command.reason ?? '',
      });
  }
}

function setState(core: SwitchState, port: SwitchPort, slot: number, state: PortState): void {
  const { states } = (port.instanceStates ??= new InstanceStates(core.instances, port.state));
  const old = states[slot]!;
  if (old === state && !port.rulesOnly) return;
  if (old === 'forwarding' || core.rules.size > 0) core.cache?.invalidate();
  states[slot] = state;
  port.rulesOnly = false;
  if (slot === 0) port.state = state;
  if (learnsIn(old) && !learnsIn(state)) flush(core, port, slot);
}

function flush({ instances, table }: SwitchState, port: SwitchPort, slot: number): void {
  const { slotByVlan } = instances;
  table.flushVlans(port.number, (vlan) => slotByVlan[vlan] === slot);
}

// Between the model and the generated messages: regions and instances. A switch with none has no such keys.
import type * as WireBridge from '../proto/generated/treeswitch/v1/Bridge.js';
import type * as WireCommand from '../proto/generated/treeswitch/v1/Command.js';
import type * as WirePort from '../proto/generated/treeswitch/v1/InstancePort.js';
import type { Bridge, Command, InstanceCommand, InstancePort } from '../proto/model.js';
import { ROLES, STATES } from './enum-codec.js';

export function encodeBridge({ region, ...bridge }: Bridge): WireBridge.Bridge {
  return { ...bridge, region: region && { ...region, instances: [...region.instances] } };
}

export function decodeBridge({ region, ...bridge }: WireBridge.Bridge__Output): Bridge {
  return region ? { ...bridge, region } : bridge;
}

export function encodeInstancePort(port: InstancePort): WirePort.InstancePort {
  return { ...port, state: STATES.encode(port.state), role: ROLES.encode(port.role) };
}

export function decodeInstancePort(port: WirePort.InstancePort__Output): InstancePort {
  return { ...port, state: STATES.decode(port.state), role: ROLES.decode(port.role) };
}

export function encodeInstanceCommand(command: InstanceCommand): WireCommand.Command {
  switch (command.type) {
    case 'instance-state':
      return { setInstanceState: { ...command, state: STATES.encode(command.state) } };
    case 'instance-flush':
      return { flushInstance: command };
    case 'instance-role':
      return { setInstanceRole: { ...command, role: ROLES.encode(command.role) } };
    case 'instance-root':
      return { setInstanceRoot: command };
  }
}

export function decodeInstanceCommand(command: WireCommand.Command__Output): Command | undefined {
  const {
    setInstanceState: state,
    flushInstance: flush,
    setInstanceRole: role,
    setInstanceRoot: root,
  } = command;
  if (state) return { type: 'instance-state', ...state, state: STATES.decode(state.state) } as Command;
  if (flush) return { type: 'instance-flush', ...flush };
  if (role) return { type: 'instance-role', ...role, role: ROLES.decode(role.role) };
  return root ? { type: 'instance-root', ...root } : undefined;
}

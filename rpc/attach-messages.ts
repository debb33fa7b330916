// Between the model and the generated messages: everything in an attachment.
import { TreeswitchError } from '../base/error.js';
import type * as WireBatch from '../proto/generated/treeswitch/v1/Batch.js';
import type * as WireCommand from '../proto/generated/treeswitch/v1/Command.js';
import type * as WireEvent from '../proto/generated/treeswitch/v1/Event.js';
import type * as WirePort from '../proto/generated/treeswitch/v1/Port.js';
import type { Batch, Command, Event, Port } from '../proto/model.js';
import { ROLES, STATES } from './enum-codec.js';
import {
  decodeBridge,
  decodeInstanceCommand,
  decodeInstancePort,
  encodeBridge,
  encodeInstanceCommand,
  encodeInstancePort,
} from './instance-messages.js';
import { decodeRule, encodeRule } from './rule-messages.js';

export function encodePort(port: Port): WirePort.Port {
  return {
    ...port,
    state: STATES.encode(port.state),
    role: ROLES.encode(port.role),
    instances: port.instances?.map(encodeInstancePort),
  };
}

export function decodePort(wire: WirePort.Port__Output): Port {
  const { memo, vlans, untaggedVlan, trunk, rulesOnly, instances, ...port } = wire;
  return {
    ...port,
    ...(memo && { memo }),
    ...(vlans && { vlans, untaggedVlan, trunk }),
    ...(rulesOnly && { rulesOnly }),
    ...(instances.length > 0 && { instances: instances.map(decodeInstancePort) }),
    state: STATES.decode(port.state),
    role: ROLES.decode(port.role),
  };
}

export function encodeEvent({ sequence, body, repeat, reflex }: Event): WireEvent.Event {
  switch (body.type) {
    case 'snapshot': {
      const { snapshot } = body;
      return {
        sequence,
        snapshot: {
          ...snapshot,
          bridge: encodeBridge(snapshot.bridge),
          instanceRoots: snapshot.instanceRoots?.slice(),
          ports: snapshot.ports.map(encodePort),
          heard: [...snapshot.heard],
          features: snapshot.features?.slice(),
          rules: snapshot.rules?.map(encodeRule),
        },
      };
    }
    case 'frame':
      return { sequence, frame: body, repeat, reflex };
    case 'port':
      return { sequence, port: encodePort(body.port), reflex };
    case 'bridge':
      return { sequence, bridge: encodeBridge(body.bridge) };
    case 'packet':
      return { sequence, packet: body };
    case 'expired':
      return { sequence, expired: { names: [...body.names] } };
    case 'ack':
      return { sequence, ack: body.batch };
  }
}

/** Undefined for a kind of event that a later version of the contract has added. */
export function decodeEvent(event: WireEvent.Event__Output): Event | undefined {
  const { sequence, snapshot, frame, port, bridge, ack, packet, expired, repeat, reflex } = event;
  if (ack !== undefined) return { sequence, body: { type: 'ack', batch: ack } };
  if (frame)
    return { sequence, body: { type: 'frame', port: frame.port, frame: frame.frame }, repeat, reflex };
  if (port) return { sequence, body: { type: 'port', port: decodePort(port) }, reflex };
  if (bridge) return { sequence, body: { type: 'bridge', bridge: decodeBridge(bridge) } };
  if (packet) return { sequence, body: { type: 'packet', ...packet } };
  if (expired) return { sequence, body: { type: 'expired', ...expired } };
  if (!snapshot?.bridge) return undefined;
  const { instanceRoots, ...rest } = snapshot;
  const decoded = {
    ...(instanceRoots.length > 0 && { instanceRoots }),
    bridge: decodeBridge(snapshot.bridge),
    ports: snapshot.ports.map(decodePort),
    root: snapshot.root ?? undefined,
    rules: snapshot.rules.flatMap((rule) => decodeRule(rule) ?? []),
  };
  return { sequence, body: { type: 'snapshot', snapshot: { ...rest, ...decoded } } };
}

export function encodeBatch({ number, eventSequence, commands, reflexes }: Batch): WireBatch.Batch {
  return {
    number,
    eventSequence,
    commands: commands.map(encodeCommand),
    reflexes: reflexes && {
      list: reflexes.map((reflex) => ({ ...reflex, commands: reflex.commands.map(encodeCommand) })),
    },
  };
}

export function decodeBatch({ number, eventSequence, commands, reflexes }: WireBatch.Batch__Output): Batch {
  const decodeAll = (list: WireCommand.Command__Output[], owner: string): Command[] =>
    list.map((command, index) => {
      const known = decodeCommand(command);
      if (known) return known;
      const fault = command.addRule
        ? 'has a condition twice, or one of no known kind'
        : 'is of no known kind';
      throw new TreeswitchError(`batch ${number} refused: ${owner}command ${index + 1} ${fault}`);
    });
  return {
    number,
    eventSequence,
    commands: decodeAll(commands, ''),
    reflexes: reflexes?.list.map((reflex) => ({
      ...reflex,
      frame: reflex.frame.length > 0 ? reflex.frame : undefined,
      commands: decodeAll(reflex.commands, `reflex ${reflex.id}: `),
    })),
  };
}

function encodeCommand(command: Command): WireCommand.Command {
  switch (command.type) {
    case 'state':
      return { setState: { port: command.port, state: STATES.encode(command.state) } };
    case 'send':
      return { send: command };
    case 'flush':
      return { flush: command };
    case 'edge':
      return { setEdge: command };
    case 'role':
      return { setRole: { ...command, role: ROLES.encode(command.role) } };
    case 'root':
      return { setRoot: command };
    case 'rules-only':
      return { rulesOnly: command.port };
    case 'add-rule':
      return { addRule: encodeRule(command.rule) };
    case 'remove-rule':
      return { removeRule: command.name };
    case 'packet-out':
      return { packetOut: { ...command, inPort: command.in, outPort: command.out } };
    default:
      return encodeInstanceCommand(command);
  }
}

function decodeCommand(command: WireCommand.Command__Output): Command | undefined {
  const { setState, send, flush, setEdge, setRole, setRoot, rulesOnly, addRule, removeRule, packetOut } =
    command;
  if (setState)
    return { type: 'state', port: setState.port, state: STATES.decode(setState.state) } as Command;
  if (send) return { type: 'send', port: send.port, frame: send.frame };
  if (flush) return { type: 'flush', port: flush.port, idleMs: flush.idleMs };
  if (setEdge) return { type: 'edge', port: setEdge.port, edge: setEdge.edge };
  if (setRole) {
    const { memo, ...rest } = setRole;
    return { type: 'role', ...rest, ...(memo && { memo }), role: ROLES.decode(rest.role) };
  }
  if (rulesOnly !== undefined) return { type: 'rules-only', port: rulesOnly };
  if (removeRule !== undefined) return { type: 'remove-rule', name: removeRule };
  if (addRule) {
    const rule = decodeRule(addRule);
    return rule && { type: 'add-rule', rule };
  }
  if (packetOut) {
    const { frame, vlan, inPort, outPort } = packetOut;
    return {
      type: 'packet-out',
      frame,
      vlan,
      ...(inPort && { in: inPort }),
      ...(outPort && { out: outPort }),
    };
  }
  return setRoot ? { type: 'root', ...setRoot } : decodeInstanceCommand(command);
}

// What makes a batch valid. The dataplane and the mock dataplane refuse by this one rule.
import { TreeswitchError } from '../base/error.js';
import { MAX_VLAN } from '../wire/tag.js';
import { isInstanceCommand, isRuleCommand, MAX_REFLEXES, PORT_ROLES, PORT_STATES } from './model.js';
import type { Batch, Command, PacketOut, Reflex, RuleCommand } from './model.js';
import { portsOf, ruleFault, ruleNameFault } from './rules.js';

const SETTABLE_STATES: readonly string[] = PORT_STATES.filter((state) => state !== 'disabled');
const CIST_ROLES: readonly string[] = PORT_ROLES.filter((role) => role !== 'master');
const BRIDGE_ID = /^[0-9a-f]{4}\.[0-9a-f]{12}$/;
const MIN_FRAME_BYTES = 14;
export const MAX_FRAME_BYTES = 1518;
const MAX_PACKET_BYTES = 65535;
const MAX_REASON_LENGTH = 1024;
const MAX_WORD_LENGTH = 64;

type HasPort = (port: number) => boolean;

/** Throws, naming the first fault, unless the whole batch can be applied. */
export function validateBatch(batch: Batch, previous: number, hasPort: HasPort): void {
  if (!(batch.number > previous)) {
    throw new TreeswitchError(`batch ${batch.number} refused: its number must be above ${previous}`);
  }
  const fault =
    commandsFault(batch.commands, hasPort) ?? (batch.reflexes && reflexesFault(batch.reflexes, hasPort));
  if (fault) throw new TreeswitchError(`batch ${batch.number} refused: ${fault}`);
}

function commandsFault(commands: readonly Command[], hasPort: HasPort): string | undefined {
  for (let index = 0; index < commands.length; index++) {
    const fault = faultOf(commands[index]!, hasPort);
    if (fault) return `command ${index + 1} ${fault}`;
  }
  return undefined;
}

function reflexesFault(reflexes: readonly Reflex[], hasPort: HasPort): string | undefined {
  if (reflexes.length > MAX_REFLEXES)
    return `it has ${reflexes.length} reflexes; at most ${MAX_REFLEXES} fit`;
  const earlier = new Set([0]);
  for (const reflex of reflexes) {
    const fault = reflexFault(reflex, earlier, hasPort);
    if (fault) return `reflex ${reflex.id}: ${fault}`;
    earlier.add(reflex.id);
  }
  return undefined;
}

function reflexFault(reflex: Reflex, earlier: ReadonlySet<number>, hasPort: HasPort): string | undefined {
  const { id, after, port, frame, commands } = reflex;
  if (earlier.has(id)) return "its ID must be at least 1, and unlike the others'";
  if (!earlier.has(after)) return `it comes after ${after}, which is no earlier reflex`;
  const unknown = portFault(port, hasPort);
  if (unknown) return `it ${unknown}`;
  const fault = frame === undefined ? undefined : frameFault(frame);
  if (fault) return `it waits for ${fault}`;
  if (!Array.isArray(commands)) return 'its commands are not an array';
  return (
    commandsFault(commands, hasPort) ??
    (commands.some(isRuleCommand) ? 'it changes rules or sends a packet, which only a batch may' : undefined)
  );
}

// Commands from a JavaScript controller have passed no type checker, so the types are checked too.
function faultOf(command: Command, hasPort: HasPort): string | undefined {
  if (typeof command !== 'object' || command === null) return 'is not an object';
  if (isRuleCommand(command)) return ruleCommandFault(command, hasPort);
  const fault = valueFault(command);
  if (fault) return fault;
  if (isInstanceCommand(command) && !isUint32(command.instance))
    return 'has an instance that is not a whole number';
  if (command.type !== 'root' && command.type !== 'instance-root') return portFault(command.port, hasPort);
  return command.rootPort === 0 ? undefined : portFault(command.rootPort, hasPort);
}

function ruleCommandFault(command: RuleCommand, hasPort: HasPort): string | undefined {
  if (command.type === 'packet-out') return packetFault(command, hasPort);
  const fault = command.type === 'add-rule' ? ruleFault(command.rule) : ruleNameFault(command.name);
  if (fault) return `is invalid: ${fault}`;
  return command.type === 'add-rule' ? portsFault(portsOf(command.rule), hasPort) : undefined;
}

function packetFault(packet: PacketOut, hasPort: HasPort): string | undefined {
  const { frame, vlan } = packet;
  const fault = frameFault(frame, MAX_PACKET_BYTES);
  if (fault) return `sends ${fault}`;
  if (!(isUint32(vlan) && vlan >= 1 && vlan <= MAX_VLAN))
    return `sends in VLAN ${vlan}; use 1 to ${MAX_VLAN}`;
  const ports = [packet.in, packet.out].filter((port) => port !== undefined);
  return ports.length === 0
    ? 'sends a packet with neither an in port nor an out port'
    : portsFault(ports, hasPort);
}

function portsFault(ports: readonly number[], hasPort: HasPort): string | undefined {
  return ports.map((port) => portFault(port, hasPort)).find(Boolean);
}

function portFault(port: number, hasPort: HasPort): string | undefined {
  return Number.isInteger(port) && hasPort(port)
    ? undefined
    : `names port ${port}, which this switch does not have`;
}

function valueFault(command: Command): string | undefined {
  switch (command.type) {
    case 'state':
    case 'instance-state':
      if (SETTABLE_STATES.includes(command.state)) return undefined;
      return `sets the state ${command.state}; use one of ${SETTABLE_STATES.join(', ')}`;
    case 'send': {
      const fault = frameFault(command.frame);
      return fault && `sends ${fault}`;
    }
    case 'flush':
      return isUint32(command.idleMs ?? 0) ? undefined : 'has an idle time that is not a 32-bit whole number';
    case 'edge':
      return typeof command.edge === 'boolean' ? undefined : 'has an edge value that is not true or false';
    case 'role':
      if (!CIST_ROLES.includes(command.role)) {
        return `sets the role ${command.role}; use one of ${CIST_ROLES.join(', ')}`;
      }
      if (!isText(command.memo, MAX_WORD_LENGTH))
        return `needs a memo of at most ${MAX_WORD_LENGTH} characters`;
      if (isText(command.reason, MAX_REASON_LENGTH) && isText(command.problem, MAX_WORD_LENGTH)) return;
      return `needs a reason of at most ${MAX_REASON_LENGTH} characters and a problem of at most ${MAX_WORD_LENGTH}`;
    case 'instance-role':
      if (command.instance === 0) return 'sets a role in instance 0; use a role command for that';
      if (!PORT_ROLES.includes(command.role))
        return `sets the role ${command.role}; use one of ${PORT_ROLES.join(', ')}`;
      return isText(command.reason, MAX_REASON_LENGTH)
        ? undefined
        : `needs a reason of at most ${MAX_REASON_LENGTH} characters`;
    case 'root':
    case 'instance-root':
      if (!BRIDGE_ID.test(command.rootId)) return 'has a root ID that is not written like 8000.020000000001';
      return isUint32(command.rootPathCost) ? undefined : 'has a cost that is not a 32-bit whole number';
    case 'instance-flush':
    case 'rules-only':
      return undefined;
    default:
      return 'is of no known kind';
  }
}

function frameFault(frame: Uint8Array, maxBytes = MAX_FRAME_BYTES): string | undefined {
  if (!(frame instanceof Uint8Array)) return 'a frame that is not a Uint8Array';
  if (frame.length >= MIN_FRAME_BYTES && frame.length <= maxBytes) return undefined;
  return `${frame.length} bytes; a frame has ${MIN_FRAME_BYTES} to ${maxBytes}`;
}

function isUint32(value: number): boolean {
  return value >>> 0 === value;
}

function isText(value: unknown, maxLength: number): boolean {
  return value === undefined || (typeof value === 'string' && value.length <= maxLength);
}

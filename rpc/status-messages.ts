// Between the model and the generated messages: statuses and configuration changes.
import { decodePort, encodePort } from './attach-messages.js';
import { decodeBridge, encodeBridge } from './instance-messages.js';
import { TreeswitchError } from '../base/error.js';
import type * as WireChange from '../proto/generated/treeswitch/v1/Change.js';
import type * as WireStatus from '../proto/generated/treeswitch/v1/Status.js';
import type { PortStatus as WirePortStatus } from '../proto/generated/treeswitch/v1/PortStatus.js';
import type { Change, PortStatus, Status } from '../proto/model.js';
import type { RuleStatus } from '../proto/rules.js';

/** Forwarding waits while a line is parsed. This is room for every VLAN, one by one. */
const MAX_LINE_LENGTH = 20_000;

/** Every release answers a later kind of change with these words. */
export const UNKNOWN_CHANGE = 'the change is of no known kind';

export function encodeStatus(status: Status): WireStatus.Status {
  return {
    ...status,
    bridge: encodeBridge(status.bridge),
    instanceRoots: status.instanceRoots?.slice(),
    ports: status.ports.map(encodePortStatus),
    macTable: [...status.macTable],
    rules: status.rules?.slice(),
  };
}

export function encodePortStatus(port: PortStatus): WirePortStatus {
  return { ...port, port: encodePort(port) };
}

export function decodeStatus({ instanceRoots, ...status }: WireStatus.Status__Output): Status {
  return {
    ...status,
    ...(instanceRoots.length > 0 && { instanceRoots }),
    bridge: decodeBridge(status.bridge!),
    root: status.root ?? undefined,
    fastPath: status.fastPath ?? undefined,
    rules: status.rules as RuleStatus[],
    ports: status.ports.map(({ port, counters, lastBpdu, ...rest }) => ({
      ...decodePort(port!),
      ...rest,
      counters: counters!,
      lastBpdu: lastBpdu ?? undefined,
    })),
  };
}

export function encodeChange(change: Change): WireChange.Change {
  switch (change.type) {
    case 'priority':
      return { bridgePriority: uint32('priority', change.priority) };
    case 'port':
      return {
        port: { ...change, cost: uint32('cost', change.cost), priority: uint32('priority', change.priority) },
      };
    case 'instance': {
      const [cost, priority] = [uint32('cost', change.cost), uint32('priority', change.priority)];
      return {
        instance: { instance: uint32('instance', change.instance), port: change.port, cost, priority },
      };
    }
    case 'add-port':
      return { addPort: change.line };
    case 'remove-port':
      return { removePort: change.name };
    case 'add-rule':
      return { addRule: change.line };
    case 'remove-rule':
      return { removeRule: change.name };
  }
}

/** Protobuf would wrap or round any other number into one that the dataplane might accept. */
function uint32(what: string, value: number | undefined): number | undefined {
  if (value === undefined || value >>> 0 === value) return value;
  throw new TreeswitchError(`${value} is no valid ${what}. Use a whole number within its range`);
}

export function decodeChange({
  bridgePriority,
  port,
  addPort,
  removePort,
  addRule,
  removeRule,
  instance,
}: WireChange.Change__Output): Change {
  if (bridgePriority !== undefined) return { type: 'priority', priority: bridgePriority };
  if (port)
    return { type: 'port', name: port.name, cost: port.cost, priority: port.priority, enabled: port.enabled };
  if (instance) {
    const { port, cost, priority } = instance;
    return { type: 'instance', instance: instance.instance, port: port || undefined, cost, priority };
  }
  if (addPort !== undefined && addPort.length > MAX_LINE_LENGTH)
    throw new TreeswitchError(`a port's line has at most ${MAX_LINE_LENGTH} characters`);
  if (addPort !== undefined) return { type: 'add-port', line: addPort };
  if (removePort !== undefined) return { type: 'remove-port', name: removePort };
  if (addRule !== undefined && addRule.length > MAX_LINE_LENGTH)
    throw new TreeswitchError(`a rule has at most ${MAX_LINE_LENGTH} characters`);
  if (addRule !== undefined) return { type: 'add-rule', line: addRule };
  if (removeRule !== undefined) return { type: 'remove-rule', name: removeRule };
  throw new TreeswitchError(UNKNOWN_CHANGE);
}

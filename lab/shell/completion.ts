// Tab completion of commands, names and files.
import { readdirSync } from 'node:fs';
import { PROTOCOL_NAMES } from '../../proto/model.js';
import type { TopologyIndex } from '../../topology/topology-index.js';
import type { WordKind } from './command.js';
import { COMMANDS } from './commands.js';

/** As readline wants it: the words that fit, and the part of the line that they replace. */
export function complete(network: TopologyIndex, line: string): [string[], string] {
  const before = line.trimStart().split(/\s+/);
  const typed = before.pop()!;
  const words = kindsAfter(network, before).flatMap((kind) =>
    wordsOfKind(network, kind, before.at(-1) ?? '', typed),
  );
  const fitting = [...new Set(words)].filter((word) => word.startsWith(typed));
  const whole = fitting.length === 1 && !fitting[0]!.endsWith('/');
  return [whole ? [`${fitting[0]} `] : fitting, typed];
}

function kindsAfter(network: TopologyIndex, [first, ...args]: readonly string[]): readonly WordKind[] {
  if (first === undefined) return ['command', 'node'];
  const command = COMMANDS.get(first);
  if (command) return command.words?.[args.length] ?? [];
  return network.has(first) && args.length > 0 ? ['host', 'file'] : [];
}

function wordsOfKind(
  network: TopologyIndex,
  kind: WordKind,
  previous: string,
  typed: string,
): readonly string[] {
  const ports = network.has(previous) ? network.portsOf(previous) : [];
  switch (kind) {
    case 'command':
      return [...COMMANDS.keys()];
    case 'switch':
      return [...network.switches.keys()];
    case 'host':
      return [...network.hosts.keys()];
    case 'node':
      return [...network.switches.keys(), ...network.hosts.keys()];
    case 'port':
      return ports;
    case 'neighbour':
      return ports.map((port) => {
        const end = { node: previous, port };
        const link = network.linkAt(end);
        return link.shared ? link.name : network.peersOf(end)[0]!.node;
      });
    case 'protocol':
      return PROTOCOL_NAMES;
    case 'file':
      return filesLike(typed);
    default:
      return kind;
  }
}

function filesLike(typed: string): string[] {
  const folder = typed.slice(0, typed.lastIndexOf('/') + 1);
  try {
    const entries = readdirSync(folder || '.', { withFileTypes: true });
    return entries.map((entry) => `${folder}${entry.name}${entry.isDirectory() ? '/' : ''}`);
  } catch {
    return [];
  }
}

// The usual slips at the prompt, whose plain errors would suggest the wrong cure.
import { TreeswitchError } from '../../base/error.js';
import { PROTOCOL_NAMES } from '../../proto/model.js';
import type { TopologyIndex } from '../../topology/topology-index.js';
import { COMMANDS } from './commands.js';

/** What people try, from Mininet, switches' consoles and the rest of treeswitch. */
const OTHER_WORDS: readonly (readonly [RegExp, string])[] = [
  [/^(cut|down|up|restore|unplug)$/, 'Write link <a> <b> up|down'],
  [/^(show|status|net|dump|nodes|links|tree)$/, 'Type info for the switches, or hosts'],
  [/^(set|prio)$/, 'Write priority <switch> <n>, or cost <switch> <port> <n>'],
  [/^protocol$/, 'Write swap [switch] <protocol>'],
  [/^xterm$/, 'Write terminal <node>'],
  [
    /^(ls|cat|ip|ifconfig|arp|tcpdump|iperf3?|sh|sudo|make|treeswitch)$/,
    'To run a program, put the name of a host or a switch before it',
  ],
];

/** The error of a line that failed, with a better cure if its words show what was meant. */
export function withCure(
  error: unknown,
  [first = '', ...words]: readonly string[],
  network: TopologyIndex,
): unknown {
  if (!(error instanceof TreeswitchError) || network.has(first)) return error;
  const blamed = words.find((word) => error.message.includes(JSON.stringify(word)));
  const cure = COMMANDS.has(first.toLowerCase())
    ? cureForWords(first.toLowerCase(), words, blamed, network)
    : cureForCommand(first.toLowerCase(), network);
  return cure
    ? new TreeswitchError(`${error.message.replace(/\. [A-Z].*/, '')}. ${cure}`, error.code)
    : error;
}

function cureForCommand(word: string, { switches, hosts }: TopologyIndex): string | undefined {
  const node = [...switches.keys(), ...hosts.keys()].find((name) => name.toLowerCase() === word);
  return node
    ? `Names keep their case: write ${node}`
    : OTHER_WORDS.find(([pattern]) => pattern.test(word))?.[1];
}

function cureForWords(
  name: string,
  words: readonly string[],
  blamed: string | undefined,
  network: TopologyIndex,
): string | undefined {
  const usage = `Write ${COMMANDS.get(name)!.usage}`;
  if (name === 'swap' && words.length === 1 && network.has(words[0]!)) return usage;
  if (blamed === undefined || blamed !== words[name === 'ping' ? 1 : 0]) return undefined;
  if (name === 'ping')
    return /^[\d.]+$/.test(blamed) ? `For an address, write ${words[0]} ping ${blamed}` : undefined;
  if (name === 'draw') return blamed.includes('.') ? `Write draw once ${blamed}` : undefined;
  if (name === 'link' && network.has(blamed)) return usage;
  // A value stands where the name belongs, or a switch and its port are run together.
  const misplaced =
    words.length > 1 &&
    (/^(\d+|up|down|start|stop)$/.test(blamed) || PROTOCOL_NAMES.some((protocol) => protocol === blamed));
  return misplaced || /^[^:]+:[^:]+$/.test(blamed) ? usage : undefined;
}

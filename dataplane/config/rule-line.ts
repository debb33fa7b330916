// A rule in words, as in `no-telnet priority=200 proto=tcp dst-port=23 action=drop`.
import { TreeswitchError } from '../../base/error.js';
import { quote } from '../../base/text-file.js';
import {
  ipTypeOf,
  type Match,
  MATCH_KEYS,
  matchFault,
  type Rule,
  RULE_ACTIONS,
  ruleFault,
} from '../../proto/rules.js';
import { DEFAULT_RULE_PRIORITY, type RuleStatus } from '../../proto/rules.js';
import { parseMac } from '../../wire/ethernet.js';
import { ETHER_TYPES, IP_PROTOCOLS } from '../../wire/ip.js';
import type { Packet } from '../../wire/packet.js';
import { checkedChoice } from './config.js';
import { type Keys, parseOptions, wordsOf } from './words.js';

type Names = Readonly<Record<string, number>>;
type Words = Match<string> & Omit<Rule<string>, 'name' | 'match'>;

const MAX_SECONDS = 1_000_000;

const PACKET_KEYS: Keys<Match<string>> = {
  type: (value) => ({ type: numberOf('type', value, ETHER_TYPES) }),
  'ip-src': (value) => ({ ipSrc: value }),
  'ip-dst': (value) => ({ ipDst: value }),
  proto: (value) => ({ proto: numberOf('proto', value, IP_PROTOCOLS) }),
  'src-port': (value) => ({ srcPort: numberOf('src-port', value) }),
  'dst-port': (value) => ({ dstPort: numberOf('dst-port', value) }),
};

const KEYS: Keys<Words> = {
  priority: (value) => ({ priority: numberOf('priority', value) }),
  in: (value) => ({ in: value }),
  vlan: (value) => ({ vlan: numberOf('vlan', value) }),
  src: (value) => ({ src: parseMac(value) ?? value }),
  dst: (value) => ({ dst: parseMac(value) ?? value }),
  ...PACKET_KEYS,
  idle: (value) => ({ idleMs: millisecondsOf('idle', value) }),
  ttl: (value) => ({ ttlMs: millisecondsOf('ttl', value) }),
  action: parseAction,
};

/** A name, and then key=value words. Whether its ports exist is left to the caller. */
export function parseRuleLine(line: string): Rule<string> {
  const [name = '', ...words] = wordsOf(line);
  if (name.includes('=')) throw new TreeswitchError(`a rule starts with its name, not with ${quote(name)}`);
  const { priority, action, ports, idleMs, ttlMs, ...match } = parseOptions(words, KEYS, 'a rule');
  if (!action) throw new TreeswitchError(`rule ${quote(name)} has no action. Add one, such as action=drop`);
  const rule = { name, priority, match: withIcmpOfFamily(match, words), action, ports, idleMs, ttlMs };
  const fault = ruleFault(rule, wordFor);
  if (fault) throw new TreeswitchError(fault);
  return rule;
}

/** The headers of a frame to trace, in the words by which a rule would match them. */
export function parsePacketWords(words: readonly string[]): Partial<Packet> {
  const packet = withIcmpOfFamily(parseOptions(words, PACKET_KEYS, 'a frame'), words);
  const isPrefix = `${packet.ipSrc}${packet.ipDst}`.includes('/');
  const fault = matchFault(packet, wordFor) ?? (isPrefix && 'a frame has an IP address, not a prefix');
  if (fault) throw new TreeswitchError(fault);
  return packet;
}

export function formatRuleLine(rule: Rule<string>): string {
  const { name, priority, match, idleMs, ttlMs } = rule;
  const words = [
    name,
    priority !== undefined && `priority=${priority}`,
    formatMatch(match),
    idleMs && `idle=${idleMs / 1000}`,
    ttlMs && `ttl=${ttlMs / 1000}`,
    `action=${formatAction(rule)}`,
  ];
  return words.filter(Boolean).join(' ');
}

/** What readers are told of a rule, but for its owner and counters. */
export function wordsOfRule(rule: Rule<string>): Omit<RuleStatus, 'owner' | 'frames' | 'bytes'> {
  const { name, priority = DEFAULT_RULE_PRIORITY, match, idleMs = 0, ttlMs = 0 } = rule;
  return { name, priority, match: formatMatch(match), action: formatAction(rule), idleMs, ttlMs };
}

/** Empty for a match that takes every frame. */
function formatMatch(match: Match<string>): string {
  const { type, proto } = match;
  const named = {
    ...match,
    type: type && (nameOf(type, ETHER_TYPES) ?? `0x${type.toString(16).padStart(4, '0')}`),
    proto: proto && (nameOf(proto, IP_PROTOCOLS) ?? proto),
  };
  return MATCH_KEYS.filter((key) => named[key] !== undefined)
    .map((key) => `${wordFor(key)}=${named[key]}`)
    .join(' ');
}

function formatAction({ action, ports }: Rule<string>): string {
  return ports?.length ? `${action}:${ports.join('+')}` : action;
}

/** Where the match is of IPv6 alone, the word `icmp` means its ICMP. */
function withIcmpOfFamily(match: Match<string>, words: readonly string[]): Match<string> {
  const isIpv6 = (match.type ?? ipTypeOf(match.ipSrc ?? match.ipDst)) === ETHER_TYPES.ipv6;
  return isIpv6 && words.some((word) => /^proto=icmp$/i.test(word))
    ? { ...match, proto: IP_PROTOCOLS.icmp6 }
    : match;
}

function parseAction(value: string): Partial<Words> {
  const [word = '', ...rest] = value.split(':');
  const action = checkedChoice('action', word, RULE_ACTIONS);
  return { action, ports: rest.length === 0 ? undefined : rest.join(':').split('+') };
}

function wordFor(key: string): string {
  return key.replace(/[A-Z]/, (letter) => `-${letter.toLowerCase()}`);
}

function nameOf(number: number, names: Names): string | undefined {
  return Object.keys(names).find((name) => names[name] === number);
}

function numberOf(word: string, value: string, names: Names = {}): number {
  if (Object.hasOwn(names, value.toLowerCase())) return names[value.toLowerCase()]!;
  if (/^(\d+|0x[0-9a-f]+)$/i.test(value)) return Number(value);
  const choices = ['a whole number', ...Object.keys(names)].join(', ');
  throw new TreeswitchError(`${quote(value)} is no valid ${word}. Use ${choices}`);
}

function millisecondsOf(word: string, value: string): number {
  if (/^\d+(\.\d{1,3})?$/.test(value) && Number(value) <= MAX_SECONDS)
    return Math.round(Number(value) * 1000);
  throw new TreeswitchError(
    `${quote(value)} is no valid ${word}. Use seconds, from 0 for none to ${MAX_SECONDS}`,
  );
}

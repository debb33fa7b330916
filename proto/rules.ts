// Rules as plain values, and what makes one valid. treeswitch.proto documents every field.
import { quote } from '../base/text-file.js';
import { parseMac } from '../wire/ethernet.js';
import { parsePrefix } from '../wire/ip-address.js';
import { ETHER_TYPES, hasPorts } from '../wire/ip.js';
import { isTpid, MAX_VLAN } from '../wire/tag.js';

export const MAX_RULES = 65536;
export const DEFAULT_RULE_PRIORITY = 100;
export const RULE_ACTIONS = ['drop', 'normal', 'output', 'spread', 'controller', 'mirror'] as const;

export type RuleAction = (typeof RULE_ACTIONS)[number];
export type RuleOwner = 'operator' | 'controller';

/** A frame matches if it has every value that is given. Controllers give a port `P` by number, files by name. */
export interface Match<P = number> {
  readonly in?: P;
  readonly vlan?: number;
  readonly src?: string;
  readonly dst?: string;
  readonly type?: number;
  readonly ipSrc?: string;
  readonly ipDst?: string;
  readonly proto?: number;
  readonly srcPort?: number;
  readonly dstPort?: number;
}

export interface Rule<P = number> {
  readonly name: string;
  /** Left out, it is 100. */
  readonly priority?: number;
  readonly match: Match<P>;
  readonly action: RuleAction;
  /** One for `output` and `mirror`, and one or more for `spread`. */
  readonly ports?: readonly P[];
  readonly idleMs?: number;
  readonly ttlMs?: number;
}

/** A rule for readers. Its match and action are in the words of a switch file. */
export interface RuleStatus {
  readonly name: string;
  readonly priority: number;
  readonly match: string;
  readonly action: string;
  readonly owner: RuleOwner;
  readonly frames: number;
  readonly bytes: number;
  /** 0 for none. */
  readonly idleMs: number;
  readonly ttlMs: number;
}

const NAME = /^[^\s\p{C}#=,]{1,64}$/u;
const MAX_SPREAD = 256;
const MAX_UINT32 = 2 ** 32 - 1;
/** Below this, the field is an 802.3 frame's length. */
const MIN_ETHER_TYPE = 0x0600;

/** Each returns what a value should have been, if it is not. */
type Check = (value: unknown) => string | undefined;

const whole =
  (min: number, max: number): Check =>
  (value) =>
    typeof value === 'number' && Number.isInteger(value) && value >= min && value <= max
      ? undefined
      : `a whole number from ${min} to ${max}`;
const mac: Check = (value) =>
  typeof value === 'string' && parseMac(value) ? undefined : 'an address like 02:00:00:00:00:01';
const prefix: Check = (value) =>
  typeof value === 'string' && parsePrefix(value)
    ? undefined
    : 'an address or prefix like 10.0.0.0/8 or fd00::1';
const checkedElsewhere: Check = () => undefined;

const MATCH_CHECKS: Readonly<Record<keyof Match, Check>> = {
  in: checkedElsewhere,
  vlan: whole(1, MAX_VLAN),
  src: mac,
  dst: mac,
  type: whole(MIN_ETHER_TYPE, 0xffff),
  ipSrc: prefix,
  ipDst: prefix,
  proto: whole(0, 255),
  srcPort: whole(0, 65535),
  dstPort: whole(0, 65535),
};

export const MATCH_KEYS = Object.keys(MATCH_CHECKS) as readonly (keyof Match)[];

const RULE_CHECKS: Readonly<Record<keyof Rule, Check>> = {
  name: checkedElsewhere,
  priority: whole(0, 65535),
  match: checkedElsewhere,
  action: checkedElsewhere,
  ports: (value) => (Array.isArray(value) ? undefined : 'an array'),
  idleMs: whole(0, MAX_UINT32),
  ttlMs: whole(0, MAX_UINT32),
};

/** Every port that a rule names. */
export function portsOf<P>({ match, ports = [] }: Rule<P>): readonly P[] {
  return match.in === undefined ? ports : [match.in, ...ports];
}

/** A copy of the rule, with its ports named in another way. */
export function mapPorts<P, Q>({ match, ports, ...rest }: Rule<P>, map: (port: P) => Q): Rule<Q> {
  const { in: ingress, ...others } = match;
  return {
    ...rest,
    match: ingress === undefined ? others : { in: map(ingress), ...others },
    ...(ports && { ports: ports.map(map) }),
  };
}

export function ruleNameFault(name: unknown): string | undefined {
  if (typeof name === 'string' && NAME.test(name)) return undefined;
  return `${show(name)} is no name for a rule. Use 1 to 64 characters, without spaces, commas, = or #`;
}

/** What is wrong with a rule, but for whether its ports exist. `spell` turns a key into the user's word for it. */
export function ruleFault<P>(rule: Rule<P>, spell = (key: string): string => key): string | undefined {
  if (!isObject(rule) || !isObject(rule.match))
    return 'a rule is an object with a name, a match and an action';
  const fault = valuesFault(rule, RULE_CHECKS, spell) ?? matchFault(rule.match, spell) ?? actionFault(rule);
  return ruleNameFault(rule.name) ?? (fault && `rule ${rule.name}: ${fault}`);
}

export function matchFault(match: Match<unknown>, spell: (key: string) => string): string | undefined {
  return valuesFault(match, MATCH_CHECKS, spell) ?? contradiction(match);
}

// A misspelt key must not be passed over, since the rule would then match more than was meant.
function valuesFault(
  values: object,
  checks: Readonly<Record<string, Check>>,
  spell: (key: string) => string,
): string | undefined {
  for (const [key, value] of Object.entries(values)) {
    if (!Object.hasOwn(checks, key)) return `unknown key ${show(key)}. Use ${Object.keys(checks).join(', ')}`;
    const wanted = value === undefined ? undefined : checks[key]!(value);
    if (wanted) return `${show(value)} is no valid ${spell(key)}. Use ${wanted}`;
  }
  return undefined;
}

function contradiction({ type, ipSrc, ipDst, proto, srcPort, dstPort }: Match<unknown>): string | undefined {
  if (type !== undefined && isTpid(type)) return 'the type is the one after any tag. Match a tag by its vlan';
  const types = new Set([type, ipTypeOf(ipSrc), ipTypeOf(ipDst)]);
  types.delete(undefined);
  if (types.size > 1) return 'no frame can match, since its type and IP addresses are not of one family';
  const ports = srcPort ?? dstPort;
  if (
    (proto ?? ports) !== undefined &&
    type !== undefined &&
    type !== ETHER_TYPES.ipv4 &&
    type !== ETHER_TYPES.ipv6
  )
    return 'no frame can match, since only ipv4 and ipv6 have protocols and ports';
  if (ports !== undefined && proto !== undefined && !hasPorts(proto))
    return 'no frame can match, since only tcp, udp and sctp have ports';
  return undefined;
}

/** The EtherType that goes with an address or prefix. */
export function ipTypeOf(prefix: string | undefined): number | undefined {
  if (prefix === undefined) return undefined;
  return prefix.includes(':') ? ETHER_TYPES.ipv6 : ETHER_TYPES.ipv4;
}

function actionFault({ action, ports = [] }: Rule<unknown>): string | undefined {
  if (!RULE_ACTIONS.includes(action))
    return `${show(action)} is no action. Use one of ${RULE_ACTIONS.join(', ')}`;
  if (action === 'output' || action === 'mirror')
    return ports.length === 1 ? undefined : `${action} takes one port`;
  if (action !== 'spread') return ports.length === 0 ? undefined : `${action} takes no port`;
  if (ports.length === 0 || ports.length > MAX_SPREAD) return `spread takes 1 to ${MAX_SPREAD} ports`;
  return new Set(ports).size === ports.length ? undefined : 'spread names a port twice';
}

function isObject(value: unknown): boolean {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

function show(value: unknown): string {
  return typeof value === 'string' ? quote(value) : String(value);
}

/** Rules that are oldest first, as a table with a heading, in the order in which they win. */
export function ruleRows(rules: readonly RuleStatus[]): (string | number)[][] {
  const rows = inWinningOrder(rules).map((rule) => {
    const { name, priority, match, action, owner, frames, bytes, idleMs, ttlMs } = rule;
    const ends = [idleMs && `idle=${idleMs / 1000}`, ttlMs && `ttl=${ttlMs / 1000}`]
      .filter(Boolean)
      .join(' ');
    return [name, priority, match || 'any', action, owner, frames, bytes, ends];
  });
  return [['RULE', 'PRIORITY', 'MATCH', 'ACTION', 'OWNER', 'FRAMES', 'BYTES', 'EXPIRY'], ...rows];
}

export function inWinningOrder(oldestFirst: readonly RuleStatus[]): RuleStatus[] {
  return oldestFirst.toSorted((a, b) => b.priority - a.priority);
}

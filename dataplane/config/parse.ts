// The switch file: a priority, then a port or a rule a line, each with optional key=value words.
import { TreeswitchError } from '../../base/error.js';
import { PROTOCOL_NAMES } from '../../proto/model.js';
import { MAX_RULES, portsOf, type Rule } from '../../proto/rules.js';
import { isGroupMac, parseMac } from '../../wire/ethernet.js';
import { TAG_STYLES } from '../../wire/tag.js';
import {
  accessPort,
  checkedChoice,
  checkedNumber,
  checkTimers,
  DEFAULT_SWITCH,
  FAST_PATH_MODES,
  MAX_PORTS,
  type PortConfig,
  type SwitchConfig,
  trunkPort,
} from './config.js';
import { fileError, quote, readTextFile } from '../../base/text-file.js';
import { checkPortInstances, instanceByVlan, PORT_INSTANCE_KEYS, REGION_KEYS } from './region.js';
import { parseRuleLine } from './rule-line.js';
import { mergeVlans, parseVlans } from './vlan-list.js';
import { type Keys, parseOptions, wordsOf } from './words.js';

/** For an altname. An interface's first name has at most 15. */
const MAX_INTERFACE_NAME_BYTES = 127;
const PORT_MODE = /^(t|[-+]?\d.*)$/i;

const BRIDGE_KEYS: Keys<SwitchConfig> = {
  protocol: (value) => ({ protocol: checkedChoice('protocol', value, PROTOCOL_NAMES) }),
  tag: (value) => ({ tag: checkedChoice('tag', value, TAG_STYLES) }),
  mac: (value) => ({ mac: checkedMac(value) }),
  hello: (value) => ({ helloS: checkedNumber('hello', value) }),
  'max-age': (value) => ({ maxAgeS: checkedNumber('max-age', value) }),
  'forward-delay': (value) => ({ forwardDelayS: checkedNumber('forward-delay', value) }),
  ageing: (value) => ({ ageingS: checkedNumber('ageing', value) }),
  'fast-path': (value) => ({ fastPath: checkedChoice('fast-path', value, FAST_PATH_MODES) }),
  ...REGION_KEYS,
};

const ACCESS_KEYS: Keys<PortConfig> = {
  cost: (value) => ({ cost: checkedNumber('cost', value) }),
  priority: (value) => ({ priority: checkedNumber('port priority', value) }),
  edge: (value) => ({ edge: isYes('edge', value) }),
  link: (value) => ({ link: checkedChoice('link', value, ['p2p', 'shared'] as const) }),
  'bpdu-guard': (value) => ({ bpduGuard: isYes('bpdu-guard', value) }),
  ...PORT_INSTANCE_KEYS,
};

const TRUNK_KEYS: Keys<PortConfig> = {
  ...ACCESS_KEYS,
  vlans: (value) => ({ vlans: parseVlans(value) }),
  native: (value) => ({ untaggedVlan: checkedNumber('VLAN', value) }),
};

export function readConfig(path: string): SwitchConfig {
  return parseConfig(readTextFile(path), path);
}

/** `file` is only for messages. Each port's line number is put in `lineOfPort`. */
export function parseConfig(
  text: string,
  file: string,
  lineOfPort = new Map<string, number>(),
): SwitchConfig {
  let bridge: SwitchConfig | undefined;
  const ports: PortConfig[] = [];
  const rules = new Map<string, { rule: Rule<string>; line: number }>();
  for (const [index, line] of text.split('\n').entries()) {
    const [first, ...words] = wordsOf(line);
    if (first === undefined) continue;
    try {
      if (!bridge) {
        bridge = parseBridgeLine(line);
        continue;
      }
      if (isRuleLine(first, words)) {
        const rule = parseRuleLine(words.join(' '));
        const earlier = rules.get(rule.name)?.line;
        if (earlier)
          throw new TreeswitchError(`rule ${rule.name} is on line ${earlier} already. Rename one of them`);
        if (rules.size === MAX_RULES) throw new TreeswitchError(`a switch has at most ${MAX_RULES} rules`);
        rules.set(rule.name, { rule, line: index + 1 });
        continue;
      }
      const port = parsePortLine(line);
      checkPortInstances(bridge.region, port);
      const earlier = lineOfPort.get(port.name);
      if (earlier)
        throw new TreeswitchError(`port ${port.name} is on line ${earlier} already. Remove one of them`);
      if (ports.push(port) > MAX_PORTS) throw new TreeswitchError(`a switch has at most ${MAX_PORTS} ports`);
      lineOfPort.set(port.name, index + 1);
    } catch (error) {
      throw error instanceof TreeswitchError ? fileError(file, index + 1, error.message) : error;
    }
  }
  if (!bridge)
    throw fileError(file, 1, "the file is empty. Start it with the bridge's priority, such as 32768");
  if (ports.length === 0 && !bridge.mac) {
    throw fileError(file, 1, 'there are no ports. Add a line for each, such as "eth0 1" or "eth1 T"');
  }
  for (const { rule, line } of rules.values()) {
    const unknown = portsOf(rule).find((name) => !lineOfPort.has(name));
    if (unknown !== undefined)
      throw fileError(file, line, `rule ${rule.name} names ${quote(unknown)}, which is no port in this file`);
  }
  return Object.freeze({
    ...bridge,
    ports: Object.freeze(ports),
    ...(rules.size > 0 && { rules: Object.freeze(Array.from(rules.values(), ({ rule }) => rule)) }),
  });
}

/** A port may be called `rule`. Its line has no action, and goes on with a VLAN or T. */
function isRuleLine(first: string, words: readonly string[]): boolean {
  if (first.toLowerCase() !== 'rule') return false;
  return words.some((word) => /^action=/i.test(word)) || !PORT_MODE.test(words[0] ?? 't');
}

/** The first line of a switch file, as a switch with no ports. */
export function parseBridgeLine(line: string): SwitchConfig {
  const [priority = '', ...options] = wordsOf(line);
  const bridge = {
    ...DEFAULT_SWITCH,
    priority: checkedNumber('bridge priority', priority),
    ...parseOptions(options, BRIDGE_KEYS, 'the first line'),
  };
  checkTimers(bridge);
  if (bridge.region) instanceByVlan(bridge.region);
  return bridge;
}

export function parsePortLine(line: string): PortConfig {
  const [name = '', mode, ...options] = wordsOf(line);
  if (
    !/^(?!\.\.?$)[^/:\p{C}]+$/u.test(name) ||
    new TextEncoder().encode(name).length > MAX_INTERFACE_NAME_BYTES
  ) {
    throw new TreeswitchError(
      `${quote(name)} is no interface name. Linux allows up to ${MAX_INTERFACE_NAME_BYTES} bytes, without / or :`,
    );
  }
  if (mode === undefined || !PORT_MODE.test(mode)) {
    const found = mode === undefined ? 'nothing' : quote(mode);
    throw new TreeswitchError(`port ${name} is followed by ${found}. Write its VLAN, or T for a trunk`);
  }
  if (mode.toUpperCase() !== 'T') {
    const access = accessPort(name, checkedNumber('VLAN', mode));
    return Object.freeze({ ...access, ...parseOptions(options, ACCESS_KEYS, 'an access port') });
  }
  const trunk = { ...trunkPort(name), ...parseOptions(options, TRUNK_KEYS, 'a trunk') };
  const native = trunk.untaggedVlan;
  return Object.freeze(native ? { ...trunk, vlans: mergeVlans([...trunk.vlans, [native, native]]) } : trunk);
}

function isYes(setting: string, value: string): boolean {
  return checkedChoice(`${setting} value`, value, ['yes', 'no']) === 'yes';
}

/** An individual address, in its canonical spelling. */
export function checkedMac(value: string): string {
  const mac = parseMac(value);
  if (mac === undefined)
    throw new TreeswitchError(`${quote(value)} is no address. Write it like 02:00:00:00:00:01`);
  if (isGroupMac(mac))
    throw new TreeswitchError(`${mac} is a group address. Use one whose first byte is even`);
  return mac;
}

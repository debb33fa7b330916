// The switch file: a priority, then a port a line, each with optional key=value words.
import { TreeswitchError } from '../../base/error.js';
import { PROTOCOL_NAMES } from '../../proto/model.js';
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
import { mergeVlans, parseVlans } from './vlan-list.js';

const MAX_INTERFACE_NAME_BYTES = 15;

type Keys<T> = Readonly<Record<string, (value: string) => Partial<T>>>;

const BRIDGE_KEYS: Keys<SwitchConfig> = {
  protocol: (value) => ({ protocol: checkedChoice('protocol', value, PROTOCOL_NAMES) }),
  tag: (value) => ({ tag: checkedChoice('tag', value, TAG_STYLES) }),
  mac: (value) => ({ mac: checkedMac(value) }),
  hello: (value) => ({ helloS: checkedNumber('hello', value) }),
  'max-age': (value) => ({ maxAgeS: checkedNumber('max-age', value) }),
  'forward-delay': (value) => ({ forwardDelayS: checkedNumber('forward-delay', value) }),
  ageing: (value) => ({ ageingS: checkedNumber('ageing', value) }),
  'fast-path': (value) => ({ fastPath: checkedChoice('fast-path', value, FAST_PATH_MODES) }),
};

const ACCESS_KEYS: Keys<PortConfig> = {
  cost: (value) => ({ cost: checkedNumber('cost', value) }),
  priority: (value) => ({ priority: checkedNumber('port priority', value) }),
  edge: (value) => ({ edge: isYes('edge', value) }),
  link: (value) => ({ link: checkedChoice('link', value, ['p2p', 'shared'] as const) }),
  'bpdu-guard': (value) => ({ bpduGuard: isYes('bpdu-guard', value) }),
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
  for (const [index, line] of text.split('\n').entries()) {
    if (wordsOf(line).length === 0) continue;
    try {
      if (!bridge) {
        bridge = parseBridgeLine(line);
        continue;
      }
      const port = parsePortLine(line);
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
  return Object.freeze({ ...bridge, ports: Object.freeze(ports) });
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
  return bridge;
}

export function parsePortLine(line: string): PortConfig {
  const [name = '', mode, ...options] = wordsOf(line);
  if (!/^(?!\.\.?$)[^/:\p{C}]+$/u.test(name) || Buffer.byteLength(name) > MAX_INTERFACE_NAME_BYTES) {
    throw new TreeswitchError(
      `${quote(name)} is no interface name. Linux allows up to ${MAX_INTERFACE_NAME_BYTES} bytes, without / or :`,
    );
  }
  if (mode === undefined || !/^(t|[-+]?\d.*)$/i.test(mode)) {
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

/** Spaces beside `=` and `,` are forgiven. */
function wordsOf(line: string): string[] {
  const content = line.split('#', 1)[0]!.replace(/\s+/g, ' ').trim();
  return content === '' ? [] : content.replace(/ ?([=,]) ?/g, '$1').split(' ');
}

function parseOptions<T>(words: readonly string[], keys: Keys<T>, place: string): Partial<T> {
  const seen = new Set<string>();
  const options: Partial<T> = {};
  for (const word of words) {
    const equals = word.indexOf('=');
    if (equals < 0) throw new TreeswitchError(`${quote(word)} is not key=value. Start a comment with #`);
    const key = word.slice(0, equals).toLowerCase();
    if (!Object.hasOwn(keys, key)) {
      throw new TreeswitchError(
        `unknown key ${quote(key)} for ${place}. Use ${Object.keys(keys).join(', ')}`,
      );
    }
    if (seen.has(key)) throw new TreeswitchError(`${key} is given twice. Remove one of them`);
    seen.add(key);
    Object.assign(options, keys[key]!(word.slice(equals + 1)));
  }
  return options;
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

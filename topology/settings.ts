// A description's switch and port settings. They are the switch file's own, so its parser judges them.
import { checkedChoice, checkedNumber, DEFAULT_SWITCH } from '../dataplane/config/config.js';
import type { PortConfig, SwitchConfig } from '../dataplane/config/config.js';
import { parseBridgeLine, parsePortLine } from '../dataplane/config/parse.js';
import { REGION_KEYS } from '../dataplane/config/region.js';
import { formOfKey, parseOptions } from '../dataplane/config/words.js';
import { quote } from '../base/text-file.js';
import type { Item } from './item.js';

export const SHARED_SWITCH_KEYS = [
  'protocol',
  'tag',
  'hello',
  'max-age',
  'forward-delay',
  'ageing',
  'fast-path',
  'region',
  'revision',
  'msti<N>',
] as const;
export const SWITCH_KEYS = ['priority', 'mac', ...SHARED_SWITCH_KEYS, 'msti<N>-priority'] as const;
const PORT_OPTIONS = [
  'vlans',
  'native',
  'cost',
  'priority',
  'edge',
  'link',
  'bpdu-guard',
  'msti<N>-cost',
  'msti<N>-priority',
] as const;
export const PORT_KEYS = ['vlan', ...PORT_OPTIONS] as const;
const TIMERS = ['hello', 'max-age', 'forward-delay'] as const;
const SWITCHED = ['edge', 'bpdu-guard'];

export type SwitchFields = Partial<Record<(typeof SWITCH_KEYS)[number], Item>>;
export type PortFields = Partial<Record<(typeof PORT_KEYS)[number] | 'port', Item>>;

/** What else is on a port's link, which decides its defaults. */
export interface PortContext {
  readonly hosts: boolean;
  readonly otherPorts: boolean;
  readonly shared: boolean;
}

export function switchConfigOf(fields: SwitchFields): SwitchConfig {
  const priority = fields.priority?.read((text) => checkedNumber('bridge priority', text));
  const options = optionsOf(fields, SWITCH_KEYS.slice(1), (option, key, value) => {
    // A timer or an instance is judged beside the others only once all are known.
    if (key in REGION_KEYS) return parseOptions([option], REGION_KEYS, 'a switch');
    const timer = TIMERS.find((name) => name === key);
    return timer ? checkedNumber(timer, value) : parseBridgeLine(`0 ${option}`);
  });
  const line = [priority ?? DEFAULT_SWITCH.priority, ...options, fields.tag ? '' : 'tag=dot1q'].join(' ');
  const timer = fields['max-age'] ?? fields['forward-delay'] ?? fields.hello;
  timer?.blame(() => parseBridgeLine(line.replace(/ msti\S+/g, '')));
  return parseBridgeLine(line);
}

export function portConfigOf(usualName: string, fields: PortFields, around: PortContext): PortConfig {
  const name = fields.port ? wordOf(fields.port) : usualName;
  fields.port?.blame(() => parsePortLine(`${name} T`));
  const vlan = fields.vlan?.read((text) => checkedNumber('VLAN', text));
  const mode = vlan ?? (around.hosts && !fields.vlans && !fields.native ? 1 : 'T');
  const options = optionsOf(fields, PORT_OPTIONS, (option) => parsePortLine(`${name} ${mode} ${option}`));
  const port = parsePortLine([name, mode, ...options].join(' '));
  return {
    ...port,
    edge: port.edge ?? (around.otherPorts && !port.trunk ? false : undefined),
    link: port.link ?? (around.shared ? 'shared' : undefined),
  };
}

export function isYes(item: Item): boolean {
  return ['yes', 'true'].includes(
    item.read((text) => checkedChoice('answer', text, ['yes', 'no', 'true', 'false'])),
  );
}

/** As `key=value` words. Each is checked alone first, so that a fault is blamed on its own line. */
function optionsOf<Key extends string>(
  fields: Partial<Record<Key, Item>>,
  keys: readonly Key[],
  check: (option: string, key: Key, value: string) => unknown,
): string[] {
  return keys.flatMap((key) => {
    const given = (Object.entries(fields) as [string, Item][]).filter(([word]) => formOfKey(word) === key);
    return given.map(([word, item]) => {
      const value = valueOf(key, item);
      item.blame(() => check(`${word}=${value}`, key, value));
      return `${word}=${value}`;
    });
  });
}

function valueOf(key: string, item: Item): string {
  if (SWITCHED.includes(key)) return isYes(item) ? 'yes' : 'no';
  return key === 'vlans' || key === 'msti<N>' ? item.words().map(wordOf).join(',') : wordOf(item);
}

function wordOf(item: Item): string {
  const text = item.text();
  if (/^[^\s#=,]+$/.test(text)) return text;
  throw item.fault(`${quote(text)} is not one word. Leave out spaces, commas, # and =`);
}

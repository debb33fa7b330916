// From a description to a topology. Nothing in it is trusted: it may come from a file, or from JavaScript.
import { isIPv4 } from 'node:net';
import { checkedMac } from '../dataplane/config/parse.js';
import { quote } from '../base/text-file.js';
import { TreeswitchError } from '../base/error.js';
import { MAX_RULES } from '../proto/rules.js';
import { ActionReader } from './actions.js';
import { TopologyIndex } from './topology-index.js';
import { TopologyBuilder } from './builder.js';
import { Item } from './item.js';
import { checkedSeconds, checkLimit } from './limits.js';
import type { Endpoint, SwitchSpec, TimedAction, Topology } from './model.js';
import { isYes, PORT_KEYS, portConfigOf, type PortFields } from './settings.js';
import { SHARED_SWITCH_KEYS, SWITCH_KEYS, switchConfigOf } from './settings.js';

const TOP_KEYS = ['switches', 'hosts', 'links', 'events', ...SHARED_SWITCH_KEYS] as const;
const OWN_KEYS = [...SWITCH_KEYS, 'rules'] as const;
const END_KEYS = ['switch', 'port', ...PORT_KEYS] as const;
const HOST_KEYS = ['mac', 'ip', ...END_KEYS] as const;
const LINK_KEYS = ['ends', 'name', 'shared', 'delay-ms', 'loss', ...PORT_KEYS] as const;
const MAX_DELAY_MS = 10_000;

type Fields<Keys extends readonly string[]> = Partial<Record<Keys[number], Item>>;

interface Host {
  readonly item: Item;
  readonly end: Endpoint;
  readonly fields: Fields<typeof HOST_KEYS>;
  linked: boolean;
}

/** Throws an ItemError. */
export function topologyFromDescription(description: unknown, name: string): Topology {
  const top = new Item(description);
  const { switches, hosts: hostItems, links, events, ...shared } = top.fields(TOP_KEYS);
  const builder = new TopologyBuilder();
  const switchItems = namedItems(switches);
  if (switchItems.length === 0)
    throw top.fault('there are no switches. Add a line such as "switches: s1 s2"');
  const ruleItems = new Map<string, Item | undefined>();
  for (const [name, item, settings] of switchItems) {
    const fields: Fields<typeof OWN_KEYS> =
      settings.isMapping || settings.isEmpty ? settings.fields(OWN_KEYS) : { priority: settings };
    item.blame(() => builder.addSwitch(name, switchConfigOf({ ...shared, ...fields })));
    ruleItems.set(name, fields.rules);
  }

  const hosts = new Map<string, Host>();
  for (const [name, item, settings] of namedItems(hostItems)) {
    const fields: Host['fields'] =
      settings.isMapping || settings.isEmpty ? settings.fields(HOST_KEYS) : { switch: settings };
    const addresses = { mac: fields.mac?.read(checkedMac), ip: fields.ip?.read(checkedIp) };
    hosts.set(name, { item, fields, end: item.blame(() => builder.addHost(name, addresses)), linked: false });
  }
  for (const link of links?.list() ?? []) link.blame(() => addLink(builder, link, hosts));
  for (const host of hosts.values()) host.item.blame(() => plugIn(builder, host));

  const topology = builder.build(name);
  const reader = new ActionReader(new TopologyIndex(topology));
  return {
    ...topology,
    switches: topology.switches.map((spec) => withRules(spec, ruleItems.get(spec.name), reader)),
    events: events ? eventsOf(events, reader) : [],
  };
}

function withRules(spec: SwitchSpec, list: Item | undefined, reader: ActionReader): SwitchSpec {
  if (!list) return spec;
  const items = list.list();
  if (items.length > MAX_RULES) throw list.fault(`a switch has at most ${MAX_RULES} rules`);
  const names = new Set<string>();
  const rules = items.map((item) => {
    const rule = item.read((line) => reader.ruleOf(spec.name, line));
    if (names.has(rule.name)) throw item.fault(`two rules are named ${rule.name}. Rename one`);
    names.add(rule.name);
    return rule;
  });
  return { ...spec, config: { ...spec.config, rules } };
}

/** Each name, where it stands, and its settings. */
function namedItems(item: Item | undefined): [string, Item, Item][] {
  if (item?.isMapping) return item.entries().map(([name, settings]) => [name, settings, settings]);
  return (item?.words() ?? []).map((word) => [word.text(), word, new Item(undefined)]);
}

function addLink(builder: TopologyBuilder, link: Item, hosts: ReadonlyMap<string, Host>): void {
  const fields: Fields<typeof LINK_KEYS> = link.isMapping ? link.fields(LINK_KEYS) : { ends: link };
  const ends = (fields.ends?.words() ?? []).map((item) => {
    const own: Fields<typeof END_KEYS> = item.isMapping ? item.fields(END_KEYS) : { switch: item };
    if (!own.switch) throw item.fault('this end names no switch. Add "switch:" and its name');
    const node = own.switch.text();
    return { item, node, own, host: item.isMapping ? undefined : hosts.get(node) };
  });
  const shared = fields.shared ? isYes(fields.shared) : ends.length > 2;
  if (!shared && ends.length !== 2) {
    throw link.fault(`a cable has 2 ends, not ${ends.length}. Name two, or add "shared: yes" for a hub`);
  }
  const ports = ends.filter(({ host }) => !host).length;
  const around = { hosts: ports < ends.length, otherPorts: ports > 1, shared };
  const endpoints = ends.map(({ item, node, own, host }) => {
    if (!host) {
      const settings: PortFields = { ...fields, ...own };
      return item.blame(() => builder.addPort(node, (name) => portConfigOf(name, settings, around)));
    }
    if (host.linked || host.fields.switch)
      throw item.fault(`${node} has one interface, which is in use. Add a hub`);
    host.linked = true;
    return host.end;
  });
  builder.addLink(endpoints, {
    name: fields.name?.text(),
    shared,
    delayMs: fields['delay-ms']?.read((text) => checkedDecimal('delay', text, MAX_DELAY_MS)),
    loss: fields.loss?.read((text) => checkedDecimal('loss', text, 1)),
  });
}

/** Cables a host to the switch that it names, unless it is on one of the links. */
function plugIn(builder: TopologyBuilder, { end, fields, linked }: Host): void {
  if (linked) {
    const stray = END_KEYS.find((key) => fields[key]);
    if (stray) throw fields[stray]!.fault(`${end.node} is on a link. Move "${stray}" to that link`);
    return;
  }
  if (!fields.switch) throw new TreeswitchError(`${end.node} is connected to nothing. Give it a switch`);
  const around = { hosts: true, otherPorts: false, shared: false };
  const port = fields.switch.read((node) =>
    builder.addPort(node, (name) => portConfigOf(name, fields, around)),
  );
  builder.addLink([end, port]);
}

function eventsOf(events: Item, reader: ActionReader): TimedAction[] {
  const items = events.list();
  events.blame(() => checkLimit('events', items.length));
  return items
    .flatMap((item) => {
      const fields = item.isMapping ? item.fields(['at', 'do']) : {};
      if (!fields.at || !fields.do)
        throw item.fault('an event is written like { at: 10, do: link s1 s2 down }');
      const atMs = fields.at.read(checkedSeconds);
      return fields.do.read((text) => reader.read(text)).map((action) => ({ atMs, action }));
    })
    .sort((a, b) => a.atMs - b.atMs);
}

function checkedIp(text: string): string {
  const [, address = '', prefix = '24'] = /^([\d.]+)(?:\/([1-9]\d?))?$/.exec(text) ?? [];
  if (isIPv4(address) && Number(prefix) <= 32) return `${address}/${prefix}`;
  throw new TreeswitchError(`${quote(text)} is no IPv4 address. Write it like 10.0.0.1/24`);
}

function checkedDecimal(setting: string, text: string, most: number): number {
  if (/^(\d+\.?\d*|\.\d+)(e-?\d+)?$/.test(text) && Number(text) <= most) return Number(text);
  throw new TreeswitchError(
    `${quote(text)} is no valid ${setting}. Use a number from 0 to ${most}, like 0.5`,
  );
}

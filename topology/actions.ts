// Actions as words, as in `link s1 s2 down`: the language of a topology's events and of `Simulation.do`.
import { checkedChoice, checkedNumber } from '../dataplane/config/config.js';
import { quote } from '../base/text-file.js';
import { TreeswitchError } from '../base/error.js';
import { PROTOCOL_NAMES } from '../proto/model.js';
import { BROADCAST, MIN_FRAME_BYTES, parseMac } from '../wire/ethernet.js';
import type { Action, Endpoint, HostSpec, LinkSpec, Topology } from './model.js';

const USAGES = {
  link: 'link <a> <b> up|down',
  'one-way': 'one-way <from> <to> up|down',
  switch: 'switch <switch> start|stop',
  controller: 'controller <switch> start|stop|restart|hang|resume',
  swap: 'swap <switch> <protocol>',
  priority: 'priority <switch> <number>',
  cost: 'cost <switch> <port> <number>',
  port: 'port <switch> <port> up|down',
  send: 'send <host> <host>|<address>|broadcast',
} as const;

type Verb = keyof typeof USAGES;

/** One end of a link. */
interface LinkEnd {
  readonly end: Endpoint;
  readonly link: LinkSpec;
}

export class ActionReader {
  private readonly hosts: ReadonlyMap<string, HostSpec>;
  private readonly links: ReadonlySet<string>;
  private readonly switches: ReadonlySet<string>;
  private readonly linkEnds = new Map<string, LinkEnd[]>();

  constructor({ switches, hosts, links }: Topology) {
    this.hosts = new Map(hosts.map((host) => [host.name, host]));
    this.switches = new Set(switches.map(({ name }) => name));
    this.links = new Set(links.map(({ name }) => name));
    for (const { name } of [...switches, ...hosts]) this.linkEnds.set(name, []);
    for (const link of links) for (const end of link.ends) this.linkEnds.get(end.node)!.push({ end, link });
  }

  /** Throws, naming the word at fault, unless every name in `text` is in the topology. */
  read(text: string): Action[] {
    const [first = '', ...words] = text.trim().split(/\s+/);
    const verb = checkedChoice('action', first, Object.keys(USAGES) as Verb[]);
    const [a = '', b = '', c = ''] = words;
    if (verb === 'link' && words.length === 2)
      return [{ type: 'link', link: this.linkNamed(a), up: isUp(b) }];
    if (words.length !== USAGES[verb].split(' ').length - 1) {
      throw new TreeswitchError(`${quote(text)} has the wrong number of words. Write ${USAGES[verb]}`);
    }
    switch (verb) {
      case 'link': {
        const links = new Set(this.linkEndsOf(a, b).map(({ link }) => link.name));
        return Array.from(links, (link) => ({ type: 'link', link, up: isUp(c) }));
      }
      case 'one-way': {
        const { link, end } = this.linkEndOf(a, b);
        return [{ type: 'one-way', link: link.name, from: end, failed: !isUp(c) }];
      }
      case 'switch': {
        const running = checkedChoice('order', b, ['start', 'stop']) === 'start';
        return [{ type: 'switch', switch: this.switchNamed(a), running }];
      }
      case 'controller':
        return controllerActions(this.switchNamed(a), b);
      case 'swap':
        return [
          {
            type: 'swap',
            switch: this.switchNamed(a),
            protocol: checkedChoice('protocol', b, PROTOCOL_NAMES),
          },
        ];
      case 'priority':
        return [
          { type: 'priority', switch: this.switchNamed(a), priority: checkedNumber('bridge priority', b) },
        ];
      case 'cost':
        return [{ type: 'cost', switch: a, port: this.portOf(a, b), cost: checkedNumber('cost', c) }];
      case 'port':
        return [{ type: 'port', switch: a, port: this.portOf(a, b), up: isUp(c) }];
      case 'send':
        return [this.sendAction(a, b)];
    }
  }

  /** The name of a switch's port, from its name, its link's name, or the node at its cable's other end. */
  portOf(switchName: string, port: string): string {
    return this.linkEndOf(this.switchNamed(switchName), port).end.port;
  }

  switchNamed(name: string): string {
    if (this.switches.has(name)) return name;
    throw notFound('switch', name, [...this.switches]);
  }

  sendAction(from: string, to: string): Action & { type: 'send' } {
    const source = this.hosts.get(from)?.mac;
    const destination = this.hosts.get(to)?.mac ?? (to === 'broadcast' ? BROADCAST : parseMac(to));
    if (!source || !destination) throw notFound('host', source ? to : from, [...this.hosts.keys()]);
    return { type: 'send', host: from, source, destination, length: MIN_FRAME_BYTES };
  }

  private linkNamed(name: string): string {
    if (this.links.has(name)) return name;
    throw notFound('link', name, [...this.links]);
  }

  private linkEndsOf(node: string, word: string): LinkEnd[] {
    const linkEnds = this.linkEnds.get(node);
    if (!linkEnds) throw notFound('switch or host', node, [...this.linkEnds.keys()]);
    const named = linkEnds.find(({ end }) => end.port === word);
    if (named) return [named];
    const leading = linkEnds.filter(
      ({ end, link }) =>
        link.name === word || (!link.shared && link.ends.some((far) => far !== end && far.node === word)),
    );
    if (leading.length > 0) return leading;
    throw notFound(
      `port or neighbour of ${node} named`,
      word,
      linkEnds.map(({ end }) => end.port),
    );
  }

  private linkEndOf(node: string, word: string): LinkEnd {
    const linkEnds = this.linkEndsOf(node, word);
    if (linkEnds.length === 1) return linkEnds[0]!;
    const ports = sample(linkEnds.map(({ end }) => end.port));
    throw new TreeswitchError(`${node} has ${linkEnds.length} ports to ${word}. Name one of ${ports}`);
  }
}

/** An action in the words that `ActionReader` reads. */
export function describeAction(action: Action): string {
  const upDown = (up: boolean): string => (up ? 'up' : 'down');
  switch (action.type) {
    case 'link':
      return `link ${action.link} ${upDown(action.up)}`;
    case 'one-way':
      return `one-way ${action.from.node} ${action.from.port} ${upDown(!action.failed)}`;
    case 'switch':
    case 'controller':
      return `${action.type} ${action.switch} ${action.running ? 'start' : 'stop'}`;
    case 'hang':
      return `controller ${action.switch} ${action.hung ? 'hang' : 'resume'}`;
    case 'swap':
      return `swap ${action.switch} ${action.protocol}`;
    case 'priority':
      return `priority ${action.switch} ${action.priority}`;
    case 'cost':
      return `cost ${action.switch} ${action.port} ${action.cost}`;
    case 'port':
      return `port ${action.switch} ${action.port} ${upDown(action.up)}`;
    case 'send':
      return `send ${action.host} ${action.destination === BROADCAST ? 'broadcast' : action.destination}`;
  }
}

function controllerActions(name: string, word: string): Action[] {
  const order = checkedChoice('order', word, ['start', 'stop', 'restart', 'hang', 'resume']);
  if (order === 'hang' || order === 'resume') return [{ type: 'hang', switch: name, hung: order === 'hang' }];
  const steps = order === 'restart' ? [false, true] : [order === 'start'];
  return steps.map((running) => ({ type: 'controller', switch: name, running }));
}

function isUp(word: string): boolean {
  return checkedChoice('state', word, ['up', 'down']) === 'up';
}

export function notFound(kind: string, name: string, known: readonly string[]): TreeswitchError {
  const cure = known.length > 0 ? `Use one of ${sample(known)}` : 'The topology has none';
  return new TreeswitchError(`there is no ${kind} ${quote(name)}. ${cure}`, 'not-found');
}

function sample(names: readonly string[]): string {
  return names.length > 12 ? `${names.slice(0, 12).join(', ')} and so on` : names.join(', ');
}

// Actions as words, as in `link s1 s2 down`: the language of a topology's events and of `Simulation.do`.
import { checkedChoice, checkedNumber } from '../dataplane/config/config.js';
import { checkInstance } from '../dataplane/config/region.js';
import { formatRuleLine, parseRuleLine } from '../dataplane/config/rule-line.js';
import { quote } from '../base/text-file.js';
import { TreeswitchError } from '../base/error.js';
import { PROTOCOL_NAMES } from '../proto/model.js';
import { mapPorts, type Rule } from '../proto/rules.js';
import { BROADCAST, MIN_FRAME_BYTES, parseMac } from '../wire/ethernet.js';
import type { Action, Endpoint } from './model.js';
import { notFound, sample, type TopologyIndex } from './topology-index.js';

const USAGES = {
  link: 'link <a> <b> up|down',
  'one-way': 'one-way <from> <to> up|down',
  switch: 'switch <switch> start|stop',
  controller: 'controller <switch> start|stop|restart|hang|resume',
  swap: 'swap <switch> <protocol>',
  priority: 'priority <switch> <number>',
  cost: 'cost <switch> <port> <number>',
  'msti-priority': 'msti-priority <switch> <instance> <number>',
  'msti-cost': 'msti-cost <switch> <instance> <port> <number>',
  port: 'port <switch> <port> up|down',
  'add-rule': 'add-rule <switch> <name> <words...>',
  'remove-rule': 'remove-rule <switch> <name>',
  send: 'send <host> <host>|<address>|broadcast',
} as const;

type Verb = keyof typeof USAGES;

export class ActionReader {
  constructor(private readonly index: TopologyIndex) {}

  /** Throws, naming the word at fault, unless every name in `text` is in the topology. */
  read(text: string): Action[] {
    const [first = '', ...words] = text.trim().split(/\s+/);
    const verb = checkedChoice('action', first, Object.keys(USAGES) as Verb[]);
    const [a = '', b = '', c = '', d = ''] = words;
    if (verb === 'link' && words.length === 2)
      return [{ type: 'link', link: this.index.link(a).name, up: isUp(b) }];
    const wanted = USAGES[verb].split(' ').length - 1;
    if (verb === 'add-rule' ? words.length < wanted : words.length !== wanted) {
      throw new TreeswitchError(`${quote(text)} has the wrong number of words. Write ${USAGES[verb]}`);
    }
    switch (verb) {
      case 'link': {
        const links = new Set(this.endsOf(a, b).map((end) => this.index.linkAt(end).name));
        return Array.from(links, (link) => ({ type: 'link', link, up: isUp(c) }));
      }
      case 'one-way': {
        const from = this.endOf(a, b);
        return [{ type: 'one-way', link: this.index.linkAt(from).name, from, failed: !isUp(c) }];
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
      case 'msti-priority':
        return [{ ...this.inInstance(a, b), priority: checkedNumber('instance priority', c) }];
      case 'msti-cost':
        return [{ ...this.inInstance(a, b), port: this.portOf(a, c), cost: checkedNumber('cost', d) }];
      case 'port':
        return [{ type: 'port', switch: a, port: this.portOf(a, b), up: isUp(c) }];
      case 'add-rule':
        return [
          {
            type: verb,
            switch: this.switchNamed(a),
            line: formatRuleLine(this.ruleOf(a, words.slice(1).join(' '))),
          },
        ];
      case 'remove-rule':
        return [{ type: verb, switch: this.switchNamed(a), name: b }];
      case 'send':
        return [this.sendAction(a, b)];
    }
  }

  /** The name of a switch's port, from its name, its link's name, or the node at its cable's other end. */
  portOf(switchName: string, port: string): string {
    return this.endOf(this.switchNamed(switchName), port).port;
  }

  /** A rule for a switch, whose ports may be given in any way that `portOf` reads. */
  ruleOf(switchName: string, line: string): Rule<string> {
    return mapPorts(parseRuleLine(line), (port) => this.portOf(switchName, port));
  }

  switchNamed(name: string): string {
    return this.index.switch(name).name;
  }

  sendAction(from: string, to: string): Action & { type: 'send' } {
    const source = this.index.host(from).mac;
    const address = this.index.hosts.get(to)?.mac ?? (to === 'broadcast' ? BROADCAST : parseMac(to));
    const destination = address ?? this.index.host(to).mac;
    return { type: 'send', host: from, source, destination, length: MIN_FRAME_BYTES };
  }

  private inInstance(switchName: string, word: string): Action & { type: 'instance' } {
    const instance = checkedNumber('instance', word);
    checkInstance(this.index.switch(switchName).config.region, instance);
    return { type: 'instance', switch: switchName, instance };
  }

  /** The ports of `node` that `word` names. */
  private endsOf(node: string, word: string): Endpoint[] {
    const links = this.index.linksOf(node);
    if (links.has(word)) return [{ node, port: word }];
    const ends = Array.from(links.keys(), (port) => ({ node, port })).filter((end) => {
      const { name, shared } = this.index.linkAt(end);
      return name === word || (!shared && this.index.peersOf(end)[0]?.node === word);
    });
    if (ends.length > 0) return ends;
    throw notFound(`port or neighbour of ${node} named`, word, [...links.keys()]);
  }

  private endOf(node: string, word: string): Endpoint {
    const ends = this.endsOf(node, word);
    if (ends.length === 1) return ends[0]!;
    const ports = sample(ends.map(({ port }) => port));
    throw new TreeswitchError(`${node} has ${ends.length} ports to ${word}. Name one of ${ports}`);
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
    case 'instance':
      return action.port === undefined
        ? `msti-priority ${action.switch} ${action.instance} ${action.priority}`
        : `msti-cost ${action.switch} ${action.instance} ${action.port} ${action.cost}`;
    case 'port':
      return `port ${action.switch} ${action.port} ${upDown(action.up)}`;
    case 'add-rule':
      return `add-rule ${action.switch} ${action.line}`;
    case 'remove-rule':
      return `remove-rule ${action.switch} ${action.name}`;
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

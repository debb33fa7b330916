// The fabric's rules on one switch. From the highest priority down:
//
//   conversation  in, vlan, src, dst   as the route. It vouches that the source is still on that port
//   learn         in                   to the controller: anything else from a port with hosts
//   route         vlan, dst            out of the next hops, or `normal` for a group
//   no-route                           drop
//
// So a unicast frame is never flooded, and a flood is never steered.
import type { Rule } from '../../../proto/rules.js';
import type { Channel, Mark } from './channel.js';

const PRIORITY = { conversation: 30, learn: 20, route: 10, noRoute: 0 } as const;
const NO_ROUTE: Rule = { name: 'no-route', priority: PRIORITY.noRoute, match: {}, action: 'drop' };
/** Frames of further conversations go through the controller. */
const MAX_CONVERSATIONS = 16_384;

/** A host or a group. */
export interface Address {
  readonly vlan: number;
  readonly mac: string;
}

export function keyOf({ vlan, mac }: Address): string {
  return `${vlan}-${mac}`;
}

interface Route {
  readonly to: Address;
  /** None for a group. */
  readonly ports: readonly number[];
  readonly mark: Mark;
}

interface Conversation {
  readonly name: string;
  readonly port: number;
  readonly from: Address;
  readonly to: Address;
  installed: boolean;
}

export class RuleBook {
  /** By destination. */
  readonly routes = new Map<string, Route>();
  /** By name. */
  readonly conversations = new Map<string, Conversation>();
  private readonly byDestination = new Map<string, Set<Conversation>>();
  private readonly learning = new Set<number>();

  /** Takes over the rules that an earlier run has left. */
  constructor(
    private readonly channel: Channel,
    rules: readonly Rule[],
    private readonly idleMs: number,
  ) {
    channel.send({ type: 'add-rule', rule: NO_ROUTE });
    for (const { name, match, ports = [] } of rules) {
      const { in: port, vlan = 0, src, dst } = match;
      const to = { vlan, mac: dst ?? '' };
      if (src) this.remember({ name, port: port!, from: { vlan, mac: src }, to, installed: true });
      else if (dst) this.routes.set(keyOf(to), { to, ports, mark: 0 });
      else if (port) this.learning.add(port);
    }
    this.endConversations(({ to }) => !this.routes.has(keyOf(to)));
  }

  learnOn(port: number): void {
    if (this.learning.has(port)) return;
    this.learning.add(port);
    const rule = { name: `learn-${port}`, priority: PRIORITY.learn, match: { in: port } };
    this.channel.send({ type: 'add-rule', rule: { ...rule, action: 'controller' } });
  }

  /** Leaves no rule that names a closed port, for it may lead elsewhere when it opens again. */
  release(isClosed: (port: number) => boolean): void {
    this.endConversations(({ port }) => isClosed(port));
    for (const port of [...this.learning].filter(isClosed)) {
      this.learning.delete(port);
      this.channel.send({ type: 'remove-rule', name: `learn-${port}` });
    }
    for (const { to, ports } of this.routes.values()) {
      if (!ports.some(isClosed)) continue;
      const left = ports.filter((port) => !isClosed(port));
      if (left.length > 0) this.setRoute(to, left);
      else this.removeRoute(to);
    }
  }

  setRoute(to: Address, ports: readonly number[]): void {
    const key = keyOf(to);
    const match = { vlan: to.vlan, dst: to.mac };
    const rule = { name: `to-${key}`, priority: PRIORITY.route, match, ...actionOf(ports) };
    this.routes.set(key, { to, ports, mark: this.channel.send({ type: 'add-rule', rule }) });
    for (const each of this.byDestination.get(key) ?? []) if (each.installed) this.install(each, ports);
  }

  removeRoute(to: Address): void {
    const key = keyOf(to);
    for (const { name } of this.byDestination.get(key) ?? []) this.endConversation(name);
    if (this.routes.delete(key)) this.channel.send({ type: 'remove-rule', name: `to-${key}` });
  }

  /** Notes a conversation, for `admit` to install. Returns whether it is new. */
  request(port: number, from: Address, to: Address): boolean {
    const name = `from-${port}-${keyOf(from)}-${to.mac}`;
    if (this.conversations.has(name) || this.conversations.size >= MAX_CONVERSATIONS) return false;
    this.remember({ name, port, from, to, installed: false });
    return true;
  }

  /** Lets the conversations with a destination take its route, if it has one. */
  admit(key: string): void {
    const route = this.routes.get(key);
    if (!route) return;
    for (const each of this.byDestination.get(key) ?? [])
      if (!each.installed) this.install(each, route.ports);
  }

  endConversations(isOver: (conversation: Conversation) => boolean): void {
    for (const each of this.conversations.values()) if (isOver(each)) this.endConversation(each.name);
  }

  /** Also for one that has expired, since a change that was on its way may have put it back. */
  endConversation(name: string): void {
    const conversation = this.conversations.get(name);
    if (!conversation) return;
    this.conversations.delete(name);
    const key = keyOf(conversation.to);
    const others = this.byDestination.get(key)!;
    if (others.delete(conversation) && others.size === 0) this.byDestination.delete(key);
    if (conversation.installed) this.channel.send({ type: 'remove-rule', name });
  }

  private remember(conversation: Conversation): void {
    const key = keyOf(conversation.to);
    this.conversations.set(conversation.name, conversation);
    this.byDestination.set(key, (this.byDestination.get(key) ?? new Set()).add(conversation));
  }

  private install(conversation: Conversation, ports: readonly number[]): void {
    const { name, port, from, to } = conversation;
    const match = { in: port, vlan: to.vlan, src: from.mac, dst: to.mac };
    const rule = { name, priority: PRIORITY.conversation, match, idleMs: this.idleMs, ...actionOf(ports) };
    this.channel.send({ type: 'add-rule', rule });
    conversation.installed = true;
  }
}

function actionOf(ports: readonly number[]): Pick<Rule, 'action' | 'ports'> {
  if (ports.length === 0) return { action: 'normal' };
  return { action: ports.length === 1 ? 'output' : 'spread', ports };
}

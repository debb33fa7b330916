// Cuts the machine's own network stack off from a port, with an nftables table of the netdev family:
//
//   chain in  { type filter hook ingress device PORT priority 0; policy drop; }
//   chain out { type filter hook egress device PORT priority 0; ether saddr ADDRESS meta priority != OURS drop; }
//
// Packet sockets and tc see a frame before the ingress hook does, so the switch and captures miss nothing. No address
// or route is touched, and the table is owned by our socket, so the kernel removes it however the process ends.
import { randomBytes } from 'node:crypto';
import { close } from 'node:fs';
import { release } from 'node:os';
import { loadAddon } from './addon.js';
import { type Interface, interfaceAt } from './links.js';
import { type Attribute, type Message, message, NLM_F_CREATE, struct, type Task } from './netlink.js';
import { CONTROL_PRIORITY } from './socket-filters.js';

const NETLINK_NETFILTER = 12;
const NFTABLES = 10;
const NFPROTO_NETDEV = 5;
const BATCH = { begin: 16, end: 17 };
const NFT_MSG = { newTable: 0, deleteTable: 2, newChain: 3, newRule: 6 };

// nf_tables.h
const TABLE = { name: 1, flags: 2, owned: 0x2 };
const CHAIN = { table: 1, name: 3, hook: 4, policy: 5, type: 7 };
const HOOK = { number: 1, priority: 2, device: 3 };
const RULE = { table: 1, chain: 2, expressions: 4 };
const EXPRESSION = { element: 1, name: 1, data: 2 };
const PAYLOAD = { register: 1, base: 2, offset: 3, length: 4, linkLayer: 0 };
const META = { register: 1, key: 2, priority: 2 };
const COMPARE = { register: 1, operator: 2, data: 3, equal: 0, unequal: 1 };
const IMMEDIATE = { register: 1, data: 2 };
const DATA = { value: 1, verdict: 2, verdictCode: 1 };
const REGISTER = { verdict: 0, first: 1 };
const [DROP, ACCEPT] = [0, 1];
const [INGRESS, EGRESS] = [0, 1];

const isAtLeast = (version: string): boolean =>
  release().localeCompare(version, 'en', { numeric: true }) >= 0;
/** What this kernel can do. A refusal costs an RCU grace period, so it is not asked for more, nor asked twice. */
let support: 'both' | 'ingress' | 'none' | undefined;

export class Silencer {
  /** A killed dataplane's tables may outlast the start of its successor. */
  private readonly prefix = `treeswitch-${randomBytes(4).toString('hex')}`;
  private readonly silenced = new Set<number>();
  private fd: number | undefined;

  /** Returns whether that is complete. Call it again when the interface's name or address has changed. */
  *silence(link: Interface): Task<boolean> {
    support ??= isAtLeast('5.16') ? 'both' : isAtLeast('5.13') ? 'ingress' : 'none';
    const hooks = support;
    if (hooks === 'none') return false;
    const table = this.tableOf(link.index);
    try {
      yield* this.commit([
        ...(this.silenced.has(link.index) ? [change(NFT_MSG.deleteTable, [TABLE.name, table])] : []),
        change(NFT_MSG.newTable, [TABLE.name, table], [TABLE.flags, word(TABLE.owned)]),
        chain(table, 'in', INGRESS, link.name, DROP),
        ...(hooks === 'both'
          ? [chain(table, 'out', EGRESS, link.name, ACCEPT), dropOwn(table, link.address)]
          : []),
      ]);
      this.silenced.add(link.index);
      return hooks === 'both';
    } catch {
      // If it has been deleted or renamed meanwhile, that news is on its way.
      if ((yield* interfaceAt(link.index))?.name !== link.name) return true;
      if (this.silenced.size === 0) support = 'none';
      return false;
    }
  }

  *restore(index: number): Task {
    try {
      if (this.silenced.delete(index))
        yield* this.commit([change(NFT_MSG.deleteTable, [TABLE.name, this.tableOf(index)])]);
    } finally {
      if (this.silenced.size === 0 && this.fd !== undefined) {
        close(this.fd, () => {}); // It waits for the kernel to free the tables.
        this.fd = undefined;
      }
    }
  }

  private *commit(changes: Message[]): Task {
    const mark = (type: number): Message => message(type, 0, Buffer.of(0, 0, 0, NFTABLES));
    this.fd ??= loadAddon().openNetlink(NETLINK_NETFILTER, 0);
    yield { fd: this.fd, messages: [mark(BATCH.begin), ...changes, mark(BATCH.end)] };
  }

  private tableOf(index: number): string {
    return `${this.prefix}-${index}`;
  }
}

function chain(table: string, name: string, hook: number, device: string, policy: number): Message {
  const place: Attribute[] = [
    [HOOK.number, word(hook)],
    [HOOK.priority, word(0)],
    [HOOK.device, device],
  ];
  return change(
    NFT_MSG.newChain,
    [CHAIN.table, table],
    [CHAIN.name, name],
    [CHAIN.type, 'filter'],
    [CHAIN.hook, place],
    [CHAIN.policy, word(policy)],
  );
}

/** The stack sends from the interface's own address. Of the switch's frames, only control frames do. */
function dropOwn(table: string, address: string): Message {
  const register = word(REGISTER.first);
  const compare = (operator: number, value: Uint8Array): Attribute =>
    expression(
      'cmp',
      [COMPARE.register, register],
      [COMPARE.operator, word(operator)],
      [COMPARE.data, [[DATA.value, value]]],
    );
  const verdict: Attribute = [DATA.verdict, [[DATA.verdictCode, word(DROP)]]];
  const expressions = [
    expression(
      'payload',
      [PAYLOAD.register, register],
      [PAYLOAD.base, word(PAYLOAD.linkLayer)],
      [PAYLOAD.offset, word(6)],
      [PAYLOAD.length, word(6)],
    ),
    compare(COMPARE.equal, Buffer.from(address.replaceAll(':', ''), 'hex')),
    expression('meta', [META.register, register], [META.key, word(META.priority)]),
    compare(COMPARE.unequal, struct([4, CONTROL_PRIORITY])),
    expression('immediate', [IMMEDIATE.register, word(REGISTER.verdict)], [IMMEDIATE.data, [verdict]]),
  ];
  return change(NFT_MSG.newRule, [RULE.table, table], [RULE.chain, 'out'], [RULE.expressions, expressions]);
}

function expression(name: string, ...data: Attribute[]): Attribute {
  return [
    EXPRESSION.element,
    [
      [EXPRESSION.name, name],
      [EXPRESSION.data, data],
    ],
  ];
}

function change(type: number, ...attributes: Attribute[]): Message {
  const flags = type === NFT_MSG.deleteTable ? 0 : NLM_F_CREATE;
  return message((NFTABLES << 8) | type, flags, Buffer.of(NFPROTO_NETDEV, 0, 0, 0), attributes);
}

/** Netfilter's numbers are in network order. */
function word(value: number): Buffer {
  const bytes = Buffer.alloc(4);
  bytes.writeUInt32BE(value);
  return bytes;
}

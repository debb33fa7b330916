// One port: whom it hears, and what it has been opened for. A link change makes a new one.
import type { Bridge, Port, PortRole } from '../../../proto/model.js';
import { decodeControl } from '../../../wire/control.js';
import { decodeLldp, encodeLldp, type Lldp } from '../../../wire/lldp.js';
import { HOSTS_MEMO } from '../common/memo.js';
import { lifeMsOf } from '../common/port-guard.js';
import type { Channel, Mark } from './channel.js';
import type { RuleBook } from './rule-book.js';
import { SILENCE_MS } from './timing.js';

/** What is left of a memo's 64 characters. */
const MAX_NAME_IN_ID = 40;

export interface FabricSwitch {
  readonly bridge: Bridge;
  readonly channel: Channel;
  readonly rules: RuleBook;
  /** Those that are up, by number. */
  readonly ports: Map<number, FabricPort>;
}

/** A link carries `unicast` alone, or is in the tree and carries `floods` too. */
export type Use = 'closed' | 'hosts' | 'unicast' | 'floods';

/** What `show` says of a port. */
export interface Notice {
  readonly role: PortRole;
  readonly reason: string;
  readonly problem?: string;
}

export function switchIdOf({ name, address }: Pick<Bridge, 'name' | 'address'>): string {
  return `${name.slice(0, MAX_NAME_IN_ID)}@${address}`;
}

function idOf(sender: Lldp): string {
  return `${switchIdOf(sender)}/${sender.port}`;
}

export function switchIdIn(id: string): string {
  return id.slice(0, id.lastIndexOf('/'));
}

export function switchNameIn(id: string): string {
  return id.slice(0, id.lastIndexOf('@'));
}

export class FabricPort {
  readonly id: string;
  /** As last commanded. */
  use: Use = 'closed';
  /** The port that it is open to, or else one that it has heard. It is in the memo, for the next run. */
  peer: string | undefined;
  /** When each port of a fabric was last heard, by ID. */
  readonly heard = new Map<string, number>();
  foreignUntilMs = -Infinity;
  guardTripped: boolean;
  /** When it last heard somebody new. */
  newsMs: number;
  private readonly lldp: Uint8Array;
  private published: string;
  /** The last command that opened or closed it, that ended its use as a link, and that ended its floods. */
  private mark: Mark = 0;
  private linkEnd: Mark = 0;
  private floodEnd: Mark = 0;

  /** It takes up the use that the dataplane shows, if that is one that a fabric gave it. */
  constructor(
    readonly owner: FabricSwitch,
    public port: Port,
    readonly sinceMs: number,
  ) {
    const { state, edge, memo, rulesOnly, role, reason, problem } = port;
    const sender = { name: owner.bridge.name, address: owner.bridge.address, port: port.number };
    this.id = idOf(sender);
    this.lldp = encodeLldp(port.address, sender);
    this.newsMs = sinceMs;
    this.guardTripped = problem === 'bpdu-guard';
    this.published = [role, reason, problem, memo].join();
    this.peer = memo === HOSTS_MEMO ? undefined : memo;
    if (this.peer && (rulesOnly || state === 'forwarding')) {
      this.use = rulesOnly ? 'unicast' : 'floods';
      this.heard.set(this.peer, sinceMs);
    } else if (state === 'forwarding' && (edge || memo === HOSTS_MEMO)) {
      this.use = 'hosts';
      owner.rules.learnOn(port.number);
    } else {
      this.mark = owner.channel.send({ type: 'state', port: port.number, state: 'blocking' });
    }
  }

  get isLink(): boolean {
    return this.use === 'unicast' || this.use === 'floods';
  }

  /** The switch is known to have opened or closed it as `use` says. */
  get confirmed(): boolean {
    return this.owner.channel.hasApplied(this.mark);
  }

  /** Some change of its use has yet to be acknowledged. */
  get changing(): boolean {
    return !this.owner.channel.hasApplied(Math.max(this.mark, this.floodEnd));
  }

  get surelyClosed(): boolean {
    return this.use === 'closed' && this.confirmed;
  }

  get mayBeLink(): boolean {
    return this.isLink || !this.owner.channel.hasApplied(this.linkEnd);
  }

  get mayFlood(): boolean {
    return this.use === 'floods' || !this.owner.channel.hasApplied(this.floodEnd);
  }

  probe(): void {
    this.owner.channel.send({ type: 'send', port: this.port.number, frame: this.lldp });
  }

  /** Returns whether that is news. */
  hear(frame: Uint8Array, nowMs: number, ageMs = 0): boolean {
    const lldp = decodeLldp(frame);
    const message = lldp ? undefined : decodeControl(frame);
    if (lldp ? ageMs >= SILENCE_MS : !message) return false;
    this.guardTripped ||= this.port.bpduGuard;
    if (message) {
      const news = nowMs >= this.foreignUntilMs;
      this.foreignUntilMs = nowMs - ageMs + lifeMsOf(message);
      return news;
    }
    const id = idOf(lldp!);
    const news = !this.heard.has(id);
    this.heard.set(id, nowMs);
    if (!news) return false;
    this.newsMs = nowMs;
    this.peer ??= id;
    // The one neighbour on a cable has changed its protocol.
    if (this.port.pointToPoint) this.foreignUntilMs = -Infinity;
    return true;
  }

  /** Does nothing while the switch is away. */
  setUse(use: Use, edge = false): void {
    const { channel, rules } = this.owner;
    const { use: old, isLink: wasLink } = this;
    const port = this.port.number;
    if (use === old || !channel.attached) return;
    this.use = use;
    if (use === 'closed') rules.release((number) => number === port);
    if (use === 'hosts') rules.learnOn(port);
    if (old === 'closed') channel.send({ type: 'edge', port, edge });
    const mark = channel.send(
      use === 'unicast'
        ? { type: 'rules-only', port }
        : { type: 'state', port, state: use === 'closed' ? 'blocking' : 'forwarding' },
    );
    if (old === 'closed' || use === 'closed') this.mark = mark;
    if (wasLink && !this.isLink) this.linkEnd = mark;
    if (old === 'floods') this.floodEnd = mark;
  }

  publish({ role, reason, problem = '' }: Notice): void {
    const memo = this.use === 'hosts' ? HOSTS_MEMO : this.peer;
    const published = [role, reason, problem, memo].join();
    if (published === this.published || !this.owner.channel.attached) return;
    this.published = published;
    this.owner.channel.send({ type: 'role', port: this.port.number, role, reason, problem, memo });
  }
}

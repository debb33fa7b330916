// What happens in a run, in words, for those who listen. With no listener nothing is put into words.
import { DROP_REASONS } from '../dataplane/core/drops.js';
import type { Verdict } from '../dataplane/core/forwarding.js';
import { toHex } from '../wire/bytes.js';
import { decodeControl, describeControl } from '../wire/control.js';
import { DESTINATION, readMac, SOURCE } from '../wire/ethernet.js';
import type { Clock } from './clock.js';
import type { NetInterface } from './medium.js';

export interface SimEvent {
  readonly timeMs: number;
  /** A `bpdu` is any frame that a controller sends, and a `repeat` is one that says nothing new. */
  readonly kind: 'action' | 'root' | 'role' | 'state' | 'bpdu' | 'repeat' | 'frame' | 'violation';
  /** A switch or a host. Empty for an action or a violation. */
  readonly node: string;
  readonly port: string;
  readonly text: string;
}

export class Timeline {
  readonly listeners = new Set<(event: SimEvent) => void>();
  /** What each port last said, by kind of message. */
  private readonly said = new Map<NetInterface, Map<string | undefined, string>>();

  constructor(private readonly clock: Clock) {}

  get active(): boolean {
    return this.listeners.size > 0;
  }

  note(
    kind: SimEvent['kind'],
    text: string,
    { node = '', port = '' }: { node?: string; port?: string } = {},
  ): void {
    for (const listener of this.listeners) listener({ timeMs: this.clock.nowMs, kind, node, port, text });
  }

  sentControl(iface: NetInterface, frame: Uint8Array): void {
    const message = decodeControl(frame);
    // A PPDU's sequence number is no news.
    const content = message?.kind === 'ppdu' ? JSON.stringify(message.vector) : toHex(frame);
    const said = this.said.get(iface) ?? new Map<string | undefined, string>();
    const kind = said.get(message?.kind) === content ? 'repeat' : 'bpdu';
    this.said.set(iface, said.set(message?.kind, content));
    this.note(kind, `sends ${describeControl(frame)}`, iface);
  }

  switched(
    iface: NetInterface,
    frame: Uint8Array,
    { action, dropReason, egress, egressCount, rule }: Verdict,
  ): void {
    const ports = egress.slice(0, egressCount).map(({ config }) => config.name);
    const title = describeFrame(frame) + (rule ? ` by rule ${rule.rule.name}` : '');
    if (dropReason) this.note('frame', `drops ${title}: ${DROP_REASONS[dropReason]}`, iface);
    else if (action === 'packet-in') this.note('frame', `sends ${title} to its controller`, iface);
    else if (action === 'control') this.note('frame', `takes ${title} as a control frame`, iface);
    else this.note('frame', `${action}s ${title} out of ${ports.join(', ')}`, iface);
  }
}

export function describeFrame(frame: Uint8Array): string {
  return `${readMac(frame, SOURCE)} > ${readMac(frame, DESTINATION)}`;
}

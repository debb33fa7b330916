// What the contract says of one port.
import type { Command, HeardFrame, Port } from '../../proto/model.js';
import { sameBytes, toHex } from '../../wire/bytes.js';
import { ETHER_TYPE } from '../../wire/ethernet.js';
import { afterLinkChange } from './options.js';

const MAX_HEARD = 32;

export class MockPort {
  /** The event that told the present controller of the last link change, or 0. */
  linkSequence = 0;
  private servedHosts = false;
  /** By destination and source, oldest first. */
  private readonly heard = new Map<string, { readonly frame: Uint8Array; readonly atMs: number }>();

  constructor(public now: Port) {}

  update(changes: Partial<Port>): void {
    this.now = { ...this.now, ...changes };
  }

  changeLink(up: boolean): void {
    if (!up) this.servedHosts = this.now.edge && this.now.state === 'forwarding';
    this.now = afterLinkChange(this.now, up);
    this.heard.clear();
  }

  /** Hosts get their link back even while there is no controller. */
  reopenForHosts(): void {
    if (this.now.up && this.now.edge && this.servedHosts) this.update({ state: 'forwarding' });
  }

  execute(command: Command): void {
    if (command.type === 'state') this.update({ state: command.state });
    if (command.type === 'edge') this.update({ edge: command.edge });
    if (command.type === 'role') {
      this.update({ role: command.role, reason: command.reason ?? '', problem: command.problem ?? '' });
      const { memo, ...rest } = this.now;
      this.now = command.memo ? { ...rest, memo: command.memo } : rest;
    }
  }

  block(cause: string): void {
    this.update({ state: 'blocking', role: 'disabled', reason: `blocked by the dataplane: ${cause}` });
  }

  /** Returns whether it is a repeat. */
  remember(frame: Uint8Array, atMs: number): boolean {
    const addresses = toHex(frame, 0, ETHER_TYPE);
    const last = this.heard.get(addresses);
    this.heard.delete(addresses);
    this.heard.set(addresses, { frame, atMs });
    if (this.heard.size > MAX_HEARD) this.heard.delete(this.heard.keys().next().value!);
    return last !== undefined && sameBytes(last.frame, frame);
  }

  heardFrames(nowMs: number): HeardFrame[] {
    return Array.from(this.heard.values(), ({ frame, atMs }) => ({
      port: this.now.number,
      frame,
      ageMs: Math.round(nowMs - atMs),
    }));
  }
}

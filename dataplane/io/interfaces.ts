// Keeps each port joined to the interface of its name, as that comes, changes and goes.
import { messageOf, systemCode } from '../../base/error.js';
import type { Log } from '../../base/log.js';

import type { SwitchCore } from '../core/switch-core.js';
import type { SwitchPort } from '../core/switch-port.js';
import type { Addon } from './addon.js';
import type { InterfaceChanges } from './interface-changes.js';
import { InterfaceError } from './interface-error.js';
import { socketFilter } from './socket-filters.js';
import { findInterface, type Interface, watchInterfaces } from './netlink.js';

/** All ports' receive rings together, which count towards the process's memory. */
const RING_BUDGET_BYTES = 5 * 2 ** 20;
const MAX_RING_SLOTS = 2048;
const RING_BLOCK_BYTES = 2 ** 16;
/** A slot holds a small frame, or on a Poli trunk a full one. Larger frames are read from the socket. */
const SMALL_SLOT_BYTES = 256;
const FULL_SLOT_BYTES = 2048;

/** Throws unless there is an Ethernet interface of this name. */
export function requireInterface(name: string): Interface {
  const found = findInterface(name);
  if (found?.ethernet) return found;
  const message = found
    ? `${name} is not an Ethernet interface. Name one that is, such as a veth`
    : `there is no interface ${name} in this network namespace. See \`ip link\`, or build a network with \`treeswitch lab\``;
  throw new InterfaceError(name, message);
}

export class Interfaces {
  /** The index of the interface that each port is joined to. */
  private readonly joined = new Map<SwitchPort, number>();

  constructor(
    private readonly addon: Addon,
    private readonly core: SwitchCore,
    private readonly changes: InterfaceChanges,
    private readonly log: Log,
  ) {
    watchInterfaces(
      (changed) => this.onChange(changed),
      () => core.ports.forEach((port) => this.follow(port, findInterface(port.config.name))),
    );
  }

  open(port: SwitchPort): void {
    const slotBytes = this.slotBytesOf(port);
    const allSlotBytes = this.core.ports.reduce((sum, other) => sum + this.slotBytesOf(other), 0);
    const share = Math.min(RING_BUDGET_BYTES / allSlotBytes, MAX_RING_SLOTS) * slotBytes;
    const ringBytes = Math.max(Math.floor(share / RING_BLOCK_BYTES), 1) * RING_BLOCK_BYTES;
    try {
      this.addon.openPort(
        port.number,
        slotBytes,
        ringBytes / slotBytes,
        socketFilter('data'),
        socketFilter('control'),
      );
    } catch (error) {
      const cure =
        systemCode(error) === 'EPERM'
          ? 'raw sockets need privileges. Use sudo, or `treeswitch lab`, which needs none'
          : messageOf(error);
      throw new InterfaceError(port.config.name, `cannot open ${port.config.name}: ${cure}`);
    }
    this.follow(port, findInterface(port.config.name));
  }

  close(port: SwitchPort): void {
    this.release(port);
    this.addon.closePort(port.number);
  }

  /** Leaves every interface as it was found. */
  restore(): void {
    for (const port of this.joined.keys()) this.release(port);
  }

  /** Takes a disabled port's interface down, so that its neighbour notices at once, or brings it back. */
  applyAdminState(port: SwitchPort): void {
    const index = this.joined.get(port);
    if (index) this.attempt(port, 'change the interface', () => this.changes.setEnabled(index, port.enabled));
  }

  /** Counts what the kernel dropped before we could read it. */
  collectOverflows(): void {
    for (const port of this.core.ports) {
      const frames = this.addon.takeOverflows(port.number);
      if (frames > 0) port.countDrop('rx-overflow', frames);
    }
  }

  private onChange(changed: Interface): void {
    this.core.advance(performance.now());
    for (const port of this.core.ports) {
      const named = port.config.name === changed.name && !changed.deleted;
      if (named) this.follow(port, changed);
      else if (this.joined.get(port) === changed.index) this.follow(port, undefined);
    }
  }

  private follow(port: SwitchPort, found: Interface | undefined): void {
    const known = this.joined.get(port);
    if (known && known !== found?.index) {
      this.core.setLink(port, { ...port.link, carrier: false });
      this.release(port);
    }
    if (!found?.ethernet || !(this.joined.has(port) || this.join(port, found.index))) return;
    const cameUp = found.carrier && !port.link.carrier;
    const fullDuplex = cameUp ? !this.addon.isHalfDuplex(found.name) : port.link.fullDuplex;
    this.core.setLink(port, { carrier: found.carrier, address: found.address, fullDuplex });
  }

  private join(port: SwitchPort, index: number): boolean {
    if (!this.attempt(port, 'open the interface', () => this.addon.bindPort(port.number, index)))
      return false;
    this.joined.set(port, index);
    if (this.hasPoliTag(port)) {
      this.attempt(port, 'raise the MTU, so full-size frames will be dropped', () =>
        this.changes.raiseMtu(index),
      );
    }
    if (!port.enabled) this.applyAdminState(port);
    return true;
  }

  private release(port: SwitchPort): void {
    const index = this.joined.get(port);
    this.joined.delete(port);
    if (index) this.attempt(port, 'restore the interface', () => this.changes.undo(index));
  }

  private slotBytesOf(port: SwitchPort): number {
    return this.hasPoliTag(port) ? FULL_SLOT_BYTES : SMALL_SLOT_BYTES;
  }

  private hasPoliTag(port: SwitchPort): boolean {
    return port.config.trunk && this.core.bridge.tag !== 'dot1q';
  }

  /** One port's trouble must not stop the others. An interface may vanish at any moment, and that is no fault. */
  private attempt(port: SwitchPort, what: string, action: () => void): boolean {
    try {
      action();
      return true;
    } catch (error) {
      if (systemCode(error) !== 'ENODEV')
        this.log.warn(`${port.config.name}: cannot ${what}: ${messageOf(error)}`);
      return false;
    }
  }
}

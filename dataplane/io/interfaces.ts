// Keeps each port joined to the interface of its name, as that comes, changes and goes.
import { messageOf, systemCode } from '../../base/error.js';
import type { Log } from '../../base/log.js';
import type { SwitchCore } from '../core/switch-core.js';
import type { SwitchPort } from '../core/switch-port.js';
import { loadAddon } from './addon.js';
import type { InterfaceChanges } from './interface-changes.js';
import { InterfaceError } from './interface-error.js';
import { findInterface, type Interface } from './links.js';
import type { Namespace } from './namespace.js';
import { PortSockets, type RingSize } from './port-sockets.js';

/** All of a switch's receive rings together, which count towards the process's memory. */
const RING_BUDGET_BYTES = 5 * 2 ** 20;
const MAX_RING_SLOTS = 2048;
const RING_BLOCK_BYTES = 2 ** 16;
/** A slot holds a small frame, or on a Poli trunk a full one. Larger frames are read from the socket. */
const SMALL_SLOT_BYTES = 256;
const FULL_SLOT_BYTES = 2048;

const CURES: Partial<Record<string, string>> = {
  EPERM: 'raw sockets need privileges. Use sudo, or `treeswitch lab`, which needs none',
  EMFILE: 'too many open files. Each port takes three: raise `ulimit -Hn`',
};

/** Throws unless the present namespace has an Ethernet interface of this name. */
export function requireInterface(name: string): Interface {
  const found = findInterface(name);
  if (found?.ethernet) return found;
  const message = found
    ? `${name} is not an Ethernet interface. Name one that is, such as a veth`
    : `there is no interface ${name} in this network namespace. See \`ip link\`, or build a network with \`treeswitch lab\``;
  throw new InterfaceError(name, message);
}

export interface InterfacesHost {
  readonly namespace: Namespace;
  readonly changes: InterfaceChanges;
  readonly log: Log;
  readonly ringBudgetBytes?: number | undefined;
  /** The sockets are bound, and the port is about to get its link. */
  joined(sockets: PortSockets): void;
  /** Their `link` has been reported anew, perhaps with another MTU, or `queueing` may have changed. */
  changed?(sockets: PortSockets): void;
  /** The sockets of an earlier `joined` are about to close. The interface may be gone. */
  released(sockets: PortSockets): void;
  /** Runs what an event calls for, and stops the switch if it throws. */
  guard(action: () => void): void;
}

export class Interfaces {
  private readonly sockets = new Map<SwitchPort, PortSockets>();
  /** Those whose binding has ended. */
  private readonly joined = new Set<PortSockets>();
  private stopListening: (() => void) | undefined;

  constructor(
    private readonly core: SwitchCore,
    private readonly host: InterfacesHost,
  ) {}

  /** The interfaces of these names, as they are now, for `open`. */
  require(names: readonly string[]): Interface[] {
    const { core, host } = this;
    const { namespace } = host;
    namespace.catchUp();
    this.stopListening ??= namespace.listen({
      interfaceChanged: (changed) => host.guard(() => this.onChange(changed)),
      qdiscsChanged: (indexes) => host.guard(() => this.onQdiscs((index) => indexes.has(index))),
      eventsLost: () =>
        host.guard(() => {
          for (const port of core.ports) this.lookAgain(port);
          this.onQdiscs(() => true);
        }),
    });
    return namespace.run(() => names.map(requireInterface));
  }

  /** Throws at once if the port cannot have this interface. The port has its link when the promise resolves. */
  open(port: SwitchPort, found: Interface): Promise<void> {
    const { name } = port.config;
    const rival = [...this.sockets.values()].find(({ link }) => link.index === found.index)?.port.config.name;
    if (rival)
      throw new InterfaceError(name, `${name} and ${rival} are names of one interface. Keep one of them`);
    const refuse = (error: unknown): never => {
      throw new InterfaceError(
        name,
        `cannot open ${name}: ${CURES[systemCode(error) ?? ''] ?? messageOf(error)}`,
      );
    };
    try {
      const sockets: PortSockets = new PortSockets(port, this.host.namespace, found, () =>
        this.host.guard(() => this.announce(sockets)),
      );
      this.sockets.set(port, sockets);
      this.followQdiscs(sockets, found.qdisc);
      return sockets.bind(this.ringOf(port)).then(
        () => this.host.guard(() => this.join(sockets)),
        (error: unknown) => {
          if (sockets.closed) return;
          this.release(port);
          if (systemCode(error) !== 'ENODEV') refuse(error);
        },
      );
    } catch (error) {
      return refuse(error);
    }
  }

  /** Leaves the port's interface as it was found. */
  release(port: SwitchPort): void {
    const sockets = this.sockets.get(port);
    if (!sockets) return;
    this.sockets.delete(port);
    if (this.joined.delete(sockets)) {
      sockets.collectOverflows();
      this.host.released(sockets);
      this.attempt(port, 'restore the interface', () => this.host.changes.undo(sockets.link.index));
    }
    sockets.close();
  }

  stop(): void {
    this.stopListening?.();
    for (const port of this.sockets.keys()) this.release(port);
  }

  /** Takes a disabled port's interface down, so that its neighbour notices at once, or brings it back. */
  applyAdminState(port: SwitchPort): void {
    const sockets = this.sockets.get(port);
    if (!sockets || !this.joined.has(sockets)) return;
    this.attempt(port, 'change the interface', () =>
      this.host.changes.setEnabled(sockets.link.index, port.enabled),
    );
  }

  collectOverflows(): void {
    for (const sockets of this.joined) sockets.collectOverflows();
  }

  private onChange(changed: Interface): void {
    const isNamed = ({ config: { name } }: SwitchPort): boolean =>
      !changed.deleted && (changed.name === name || changed.altnames.includes(name));
    // One event may take the interface from one port and give it to another.
    for (const { port, link } of this.sockets.values())
      if (link.index === changed.index && !isNamed(port)) this.follow(port, undefined);
    for (const port of this.core.ports) if (isNamed(port)) this.follow(port, changed);
  }

  private onQdiscs(hasChanged: (index: number) => boolean): void {
    for (const sockets of this.sockets.values()) {
      if (!hasChanged(sockets.link.index)) continue;
      this.followQdiscs(sockets);
      this.announce(sockets);
    }
  }

  private followQdiscs(sockets: PortSockets, kind?: string): void {
    this.attempt(sockets.port, 'read the qdisc', () => sockets.followQdiscs(kind));
  }

  private announce(sockets: PortSockets): void {
    if (this.joined.has(sockets)) this.host.changed?.(sockets);
  }

  private lookAgain(port: SwitchPort): void {
    this.follow(
      port,
      this.host.namespace.run(() => findInterface(port.config.name)),
    );
  }

  private follow(port: SwitchPort, found: Interface | undefined): void {
    const sockets = this.sockets.get(port);
    if (sockets && sockets.link.index === found?.index) {
      sockets.link = found;
      if (found.qdisc !== sockets.qdisc) this.followQdiscs(sockets, found.qdisc);
      this.announce(sockets);
      if (this.joined.has(sockets)) this.reportLink(sockets);
      return;
    }
    this.core.advance(performance.now());
    this.core.setLink(port, { ...port.link, carrier: false });
    this.release(port);
    if (found?.ethernet) void this.reopen(port, found);
  }

  private async reopen(port: SwitchPort, found: Interface): Promise<void> {
    try {
      await this.open(port, found);
    } catch (error) {
      this.host.log.warn(messageOf(error));
    }
  }

  private join(sockets: PortSockets): void {
    if (sockets.closed) return;
    const { port, link } = sockets;
    this.joined.add(sockets);
    if (this.hasPoliTag(port)) {
      this.attempt(port, 'raise the MTU, so full-size frames will be dropped', () =>
        this.host.changes.raiseMtu(link.index),
      );
    }
    if (!port.enabled) this.applyAdminState(port);
    this.host.joined(sockets);
    this.reportLink(sockets);
  }

  private reportLink({ port, namespace, link: { name, carrier, address } }: PortSockets): void {
    const cameUp = carrier && !port.link.carrier;
    const fullDuplex = cameUp ? !namespace.run(() => loadAddon().isHalfDuplex(name)) : port.link.fullDuplex;
    this.core.advance(performance.now());
    this.core.setLink(port, { carrier, address, fullDuplex });
  }

  private ringOf(port: SwitchPort): RingSize {
    const { ringBudgetBytes = RING_BUDGET_BYTES } = this.host;
    const slotBytes = this.slotBytesOf(port);
    if (ringBudgetBytes === 0) return { slotBytes, slots: 0 };
    const allSlotBytes = this.core.ports.reduce((sum, other) => sum + this.slotBytesOf(other), 0);
    const share = Math.min(ringBudgetBytes / allSlotBytes, MAX_RING_SLOTS) * slotBytes;
    const blocks = Math.max(Math.floor(share / RING_BLOCK_BYTES), 1);
    return { slotBytes, slots: (blocks * RING_BLOCK_BYTES) / slotBytes };
  }

  private slotBytesOf(port: SwitchPort): number {
    return this.hasPoliTag(port) ? FULL_SLOT_BYTES : SMALL_SLOT_BYTES;
  }

  private hasPoliTag(port: SwitchPort): boolean {
    return port.config.trunk && this.core.bridge.tag !== 'dot1q';
  }

  /** One port's trouble must not stop the others. An interface may vanish at any moment, and that is no fault. */
  private attempt(port: SwitchPort, what: string, action: () => void): void {
    try {
      this.host.namespace.run(action);
    } catch (error) {
      if (systemCode(error) !== 'ENODEV')
        this.host.log.warn(`${port.config.name}: cannot ${what}: ${messageOf(error)}`);
    }
  }
}

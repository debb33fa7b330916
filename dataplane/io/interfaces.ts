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
      return Promise.all([sockets.bind(this.ringOf(port)), this.prepare(sockets)]).then(
        () => this.host.guard(() => this.join(sockets)),
        (error: unknown) => {
          if (sockets.closed) return;
          void this.release(port);
          if (systemCode(error) !== 'ENODEV') refuse(error);
        },
      );
    } catch (error) {
      return refuse(error);
    }
  }

  /** Leaves the port's interface as it was found. */
  release(port: SwitchPort): Promise<void> {
    const sockets = this.sockets.get(port);
    if (!sockets) return Promise.resolve();
    this.sockets.delete(port);
    if (this.joined.delete(sockets)) {
      sockets.collectOverflows();
      this.host.released(sockets);
    }
    sockets.close();
    return this.attempt(
      port,
      'restore the interface',
      this.host.changes.undo(port.config.name, sockets.link.index),
    );
  }

  stop(): void {
    this.stopListening?.();
    for (const port of this.sockets.keys()) void this.release(port);
  }

  /** Takes a disabled port's interface down, so that its neighbour notices at once, or brings it back. */
  async applyAdminState(port: SwitchPort): Promise<void> {
    const link = this.sockets.get(port)?.link;
    if (link)
      await this.attempt(
        port,
        'change the interface',
        this.host.changes.setEnabled(link.index, port.enabled),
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
    try {
      sockets.followQdiscs(kind);
    } catch (error) {
      this.warn(sockets.port, 'read the qdisc', error);
    }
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
      const { name, address } = sockets.link;
      sockets.link = found;
      if (found.name !== name || found.address !== address) void this.silence(sockets);
      if (found.qdisc !== sockets.qdisc) this.followQdiscs(sockets, found.qdisc);
      this.announce(sockets);
      if (this.joined.has(sockets)) this.reportLink(sockets);
      return;
    }
    this.core.advance(performance.now());
    this.core.setLink(port, { ...port.link, carrier: false });
    void this.release(port);
    if (found?.ethernet) void this.reopen(port, found);
  }

  private async reopen(port: SwitchPort, found: Interface): Promise<void> {
    try {
      await this.open(port, found);
    } catch (error) {
      this.host.log.warn(messageOf(error));
    }
  }

  /** Makes the interface a switch's port. */
  private prepare(sockets: PortSockets): Promise<unknown> {
    const { port, link } = sockets;
    const { changes } = this.host;
    return Promise.all([
      this.attempt(port, 'restore the interface', changes.welcomeBack(port.config.name, link.index)),
      this.silence(sockets),
      this.hasPoliTag(port) &&
        this.attempt(
          port,
          'raise the MTU, so full-size frames will be dropped',
          changes.raiseMtu(link.index),
        ),
      port.enabled || this.applyAdminState(port),
    ]);
  }

  private silence({ port, link }: PortSockets): Promise<void> {
    return this.attempt(
      port,
      "keep this machine's own traffic off the port",
      this.host.changes.silence(link.index),
    );
  }

  private join(sockets: PortSockets): void {
    if (sockets.closed) return;
    this.joined.add(sockets);
    this.host.joined(sockets);
    this.reportLink(sockets);
  }

  private reportLink({ port, namespace, link: { name, kind, carrier, address } }: PortSockets): void {
    // Asking waits while any interface of the machine is being changed, so a veth is not asked.
    const isHalfDuplex = (): boolean =>
      kind !== 'veth' && namespace.run(() => loadAddon().isHalfDuplex(name));
    const fullDuplex = carrier && !port.link.carrier ? !isHalfDuplex() : port.link.fullDuplex;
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

  /** One port's trouble must not stop the others. */
  private attempt(port: SwitchPort, what: string, change: Promise<void>): Promise<void> {
    return change.catch((error: unknown) => this.warn(port, what, error));
  }

  /** An interface may vanish at any moment, and that is no fault. */
  private warn(port: SwitchPort, what: string, error: unknown): void {
    if (systemCode(error) !== 'ENODEV')
      this.host.log.warn(`${port.config.name}: cannot ${what}: ${messageOf(error)}`);
  }
}

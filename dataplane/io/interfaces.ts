// Keeps each port joined to the interface of its name, as that comes, changes and goes.
import { messageOf, systemCode, TreeswitchError } from '../../proto/error.js';
import type { Log } from '../../proto/log.js';
import { TAG_BYTES } from '../../wire/tag.js';
import type { SwitchCore } from '../core/switch-core.js';
import type { SwitchPort } from '../core/switch-port.js';
import type { Addon } from './addon.js';
import { laneFilter } from './lanes.js';
import { findInterface, type Interface, setMtu, setUp, watchInterfaces } from './netlink.js';

/** All ports' receive rings together, which count towards the process's memory. */
const RING_BUDGET_BYTES = 6 * 2 ** 20;
const MAX_RING_SLOTS = 2048;
const RING_BLOCK_BYTES = 2 ** 16;
/** A slot holds a small frame, or on a Poli trunk a full one. Larger frames are read from the socket. */
const SMALL_SLOT_BYTES = 256;
const FULL_SLOT_BYTES = 2048;

/** The interface that a port is joined to, and what must be undone there. */
interface Binding {
  latest: Interface;
  mtuBefore?: number;
  takenDown?: boolean;
}

/** Throws unless there is an Ethernet interface of this name. */
export function requireInterface(name: string): Interface {
  const found = findInterface(name);
  if (found?.ethernet) return found;
  const message = found
    ? `${name} is not an Ethernet interface. Name one that is, such as a veth`
    : `there is no interface ${name} in this network namespace. See \`ip link\`, or build a network with \`treeswitch lab\``;
  throw new TreeswitchError(message, 'failed-precondition');
}

export class Interfaces {
  private readonly bindings = new Map<SwitchPort, Binding>();

  constructor(
    private readonly addon: Addon,
    private readonly core: SwitchCore,
    private readonly log: Log,
  ) {
    watchInterfaces(
      (changed) => this.onChange(changed),
      () => core.ports.forEach((port) => this.follow(port, findInterface(port.config.name))),
    );
  }

  open(port: SwitchPort): void {
    const slotBytes = this.hasPoliTag(port) ? FULL_SLOT_BYTES : SMALL_SLOT_BYTES;
    const share = Math.min(RING_BUDGET_BYTES / this.core.ports.length, MAX_RING_SLOTS * slotBytes);
    const ringBytes = Math.max(Math.floor(share / RING_BLOCK_BYTES), 1) * RING_BLOCK_BYTES;
    try {
      this.addon.openPort(
        port.number,
        slotBytes,
        ringBytes / slotBytes,
        laneFilter('data'),
        laneFilter('control'),
      );
    } catch (error) {
      const cure =
        systemCode(error) === 'EPERM'
          ? 'raw sockets need privileges. Use sudo, or `treeswitch lab`, which needs none'
          : messageOf(error);
      throw new TreeswitchError(`cannot open ${port.config.name}: ${cure}`, 'failed-precondition');
    }
    this.follow(port, findInterface(port.config.name));
  }

  close(port: SwitchPort): void {
    this.release(port);
    this.addon.closePort(port.number);
  }

  /** Leaves every interface as it was found. */
  restore(): void {
    for (const port of this.bindings.keys()) this.release(port);
  }

  /** Takes a disabled port's interface down, so that its neighbour notices at once, or brings it back. */
  applyAdminState(port: SwitchPort): void {
    const binding = this.bindings.get(port);
    if (!binding) return;
    binding.takenDown = !port.enabled && (binding.takenDown || binding.latest.up);
    this.attempt(port, 'change the interface', () => setUp(binding.latest.index, port.enabled));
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
      else if (this.bindings.get(port)?.latest.index === changed.index) this.follow(port, undefined);
    }
  }

  private follow(port: SwitchPort, found: Interface | undefined): void {
    let binding = this.bindings.get(port);
    if (binding && binding.latest.index !== found?.index) {
      this.bindings.delete(port);
      this.core.setLink(port, { ...port.link, carrier: false });
      binding = undefined;
    }
    if (!found?.ethernet) return;
    binding ??= this.bind(port, found);
    if (!binding) return;
    binding.latest = found;
    const cameUp = found.carrier && !port.link.carrier;
    const fullDuplex = cameUp ? !this.addon.isHalfDuplex(found.name) : port.link.fullDuplex;
    this.core.setLink(port, { carrier: found.carrier, address: found.address, fullDuplex });
  }

  private bind(port: SwitchPort, found: Interface): Binding | undefined {
    if (!this.attempt(port, 'open the interface', () => this.addon.bindPort(port.number, found.index)))
      return undefined;
    const binding: Binding = { latest: found };
    this.bindings.set(port, binding);
    // The kernel lets a full-size frame exceed the MTU by an 802.1Q tag, but not by a Poli tag.
    if (this.hasPoliTag(port)) {
      this.attempt(port, 'raise the MTU, so full-size frames will be dropped', () => {
        const mtu = findInterface(found.name)?.mtu ?? found.mtu;
        setMtu(found.index, mtu + TAG_BYTES);
        binding.mtuBefore = mtu;
      });
    }
    if (!port.enabled) this.applyAdminState(port);
    return binding;
  }

  private release(port: SwitchPort): void {
    const { latest, mtuBefore, takenDown } = this.bindings.get(port) ?? {};
    this.bindings.delete(port);
    if (!latest) return;
    this.attempt(port, 'restore the interface', () => {
      if (takenDown) setUp(latest.index, true);
      // An MTU that someone has set since is theirs.
      if (mtuBefore && findInterface(latest.name)?.mtu === mtuBefore + TAG_BYTES)
        setMtu(latest.index, mtuBefore);
    });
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

// A network namespace that holds switches' ports: doing things inside it, and hearing of its changes.
import { closeSync, fstatSync, openSync } from 'node:fs';
import { messageOf, systemCode, TreeswitchError } from '../../base/error.js';
import { loadAddon, type WatchHandle } from './addon.js';
import { type Interface, parseInterface } from './links.js';
import { NETLINK_ROUTE, parseMessages } from './netlink.js';
import { listQdiscs, parseTcObject, ROOT, type TcObject } from './qdiscs.js';

const RTMGRP_LINK = 0x1;
const RTMGRP_TC = 0x8;

export interface NamespaceListener {
  /** Every change to an interface, in order. */
  interfaceChanged(changed: Interface): void;
  /** The egress qdiscs of these interfaces have changed, or their classes or filters. */
  qdiscsChanged(indexes: ReadonlySet<number>): void;
  /** The kernel had no room for some, so anything may have changed. */
  eventsLost(): void;
}

export class Namespace {
  /** By inode, and the process's own under 0. */
  private static readonly inUse = new Map<number, Namespace>();
  private static home: number | undefined;
  private static present: number | undefined;

  private readonly addon = loadAddon();
  private readonly listeners = new Set<NamespaceListener>();
  private readonly events: number;
  private readonly watch: WatchHandle;
  private users = 0;
  private qdiscs: Map<number, TcObject[]> | undefined;

  /**
   * The process's own, or that of a path such as /run/netns/NAME, or of a descriptor, which stays the caller's.
   * All who ask for one namespace share one object. Each must `release` it.
   */
  static acquire(where?: string | number): Namespace {
    const namespace = where === undefined ? (this.inUse.get(0) ?? new Namespace(0)) : this.open(where);
    namespace.retain();
    return namespace;
  }

  private static open(where: string | number): Namespace {
    let fd, namespace;
    try {
      this.home ??= openSync('/proc/thread-self/ns/net', 'r');
      fd = openSync(typeof where === 'number' ? `/proc/self/fd/${where}` : where, 'r');
      const { ino } = fstatSync(fd);
      const key = ino === fstatSync(this.home).ino ? 0 : ino;
      return (namespace = this.inUse.get(key) ?? new Namespace(key, key === 0 ? undefined : fd));
    } catch (error) {
      const cause = systemCode(error) === 'EINVAL' ? 'it is something else' : messageOf(error);
      throw new TreeswitchError(
        `cannot enter the network namespace ${where}: ${cause}`,
        'failed-precondition',
      );
    } finally {
      if (fd !== undefined && namespace?.fd !== fd) closeSync(fd);
    }
  }

  private constructor(
    private readonly key: number,
    private readonly fd?: number,
  ) {
    this.events = this.run(() => this.addon.openNetlink(NETLINK_ROUTE, RTMGRP_LINK | RTMGRP_TC));
    this.watch = this.addon.watchNetlink(this.events, () => this.catchUp());
    Namespace.inUse.set(key, this);
  }

  retain(): void {
    this.users++;
  }

  release(): void {
    if (--this.users > 0) return;
    Namespace.inUse.delete(this.key);
    this.addon.unwatchNetlink(this.watch);
    if (this.fd !== undefined) closeSync(this.fd);
  }

  /** Netlink, /proc/sys/net and new sockets are this namespace's until `action` returns. Sockets stay so. */
  run<T>(action: () => T): T {
    const outer = Namespace.present;
    this.enter(this.fd);
    try {
      return action();
    } finally {
      this.enter(outer);
    }
  }

  /** One list serves all ports until it changes. A default qdisc comes unannounced: `kind` is the expected root. */
  qdiscsOf(index: number, kind?: string): readonly TcObject[] {
    const root = this.qdiscs?.get(index)?.find(({ parent }) => parent === ROOT);
    if (!this.qdiscs || (kind && root?.kind !== kind)) this.qdiscs = this.run(listQdiscs);
    return this.qdiscs.get(index) ?? [];
  }

  /** Returns the way to stop. */
  listen(listener: NamespaceListener): () => void {
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  }

  /** Tells the listeners of all that has happened, so that no older news can follow a fresh look. */
  catchUp(): void {
    let lost = false;
    const reshaped = new Set<number>();
    // A listener may fail, and its switch be the last to leave.
    while (this.users > 0) {
      let events;
      try {
        events = this.addon.readNetlink(this.events);
      } catch (error) {
        if (systemCode(error) !== 'ENOBUFS') throw error;
        lost = true;
        continue;
      }
      if (!events) break;
      for (const message of parseMessages(events)) {
        const changed = parseInterface(message);
        if (changed) for (const listener of this.listeners) listener.interfaceChanged(changed);
        const queue = parseTcObject(message);
        if (queue) reshaped.add(queue.index);
      }
    }
    if (lost || reshaped.size > 0) this.qdiscs = undefined;
    if (lost) for (const listener of this.listeners) listener.eventsLost();
    else if (reshaped.size > 0) for (const listener of this.listeners) listener.qdiscsChanged(reshaped);
  }

  private enter(fd: number | undefined): void {
    if (fd !== Namespace.present) this.addon.enterNetwork(fd ?? Namespace.home!);
    Namespace.present = fd;
  }
}

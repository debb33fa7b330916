// What the dataplane changes on interfaces, and how to undo it. The record is kept in a file too, so
// that the successor of a killed dataplane can undo it, and does not raise an MTU a second time.
import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { TAG_BYTES } from '../../wire/tag.js';
import { addClsact, addFilter, removeFilter } from '../kernel/clsact.js';
import { type Interface, interfaceAt, setMtu, setUp } from './links.js';
import type { Namespace } from './namespace.js';
import { TaskQueue } from './netlink-tasks.js';
import type { Task } from './netlink.js';
import { Silencer } from './silence.js';

/** The next best to silence.ts: no IPv6, no answer to ARP, and no IPv4 from hosts that the machine has no route to. */
const QUIET_SETTINGS = [
  ['ipv6', 'disable_ipv6', '1'],
  ['ipv4', 'arp_ignore', '8'],
  ['ipv4', 'rp_filter', '1'],
] as const;

interface Undo {
  readonly index: number;
  /** With the index, this tells the interface from a later one. */
  readonly address: string;
  readonly mtu?: number;
  readonly up?: boolean;
  /** The fast path's filter is on the ingress, perhaps with a qdisc that was added for it. */
  readonly filter?: { readonly withQdisc: boolean };
  /** The values that QUIET_SETTINGS had. */
  readonly settings?: Partial<Record<string, string>>;
}

/** Changes are made in the order asked, off the thread that forwards. */
export class InterfaceChanges {
  private readonly undos = new Map<number, Undo>();
  /** By port name: the last interface that left the namespace before its changes could be undone. */
  private readonly departed = new Map<string, Undo>();
  private readonly silencer = new Silencer();

  constructor(
    private readonly path: string,
    private readonly namespace: Namespace,
  ) {}

  /** Undoes what a killed dataplane of this name left behind. */
  recover(): Promise<void> {
    return this.enqueue(function* () {
      if (!existsSync(this.path)) return;
      try {
        for (const undo of JSON.parse(readFileSync(this.path, 'utf8')) as Undo[]) yield* apply(undo);
      } catch {
        // It was killed in the middle of writing, or we lack the privilege, which opening a port will report.
      }
      this.save();
    });
  }

  /** If the port's interface is back from another namespace, undoes what was changed before it left. */
  welcomeBack(port: string, index: number): Promise<void> {
    return this.enqueue(function* () {
      const undo = this.departed.get(port);
      this.departed.delete(port);
      if (undo) yield* apply({ index, address: undo.address, mtu: undo.mtu });
    });
  }

  /** The kernel lets a full-size frame exceed the MTU by an 802.1Q tag, but not by a Poli tag. */
  raiseMtu(index: number): Promise<void> {
    return this.change(index, function* (found) {
      this.note(found, { mtu: found.mtu });
      yield setMtu(index, found.mtu + TAG_BYTES);
    });
  }

  setEnabled(index: number, enabled: boolean): Promise<void> {
    return this.change(index, function* (found) {
      if (found.up === enabled) return;
      this.note(found, { up: !enabled });
      yield setUp(index, enabled);
    });
  }

  /** `program` must stay open until this has ended. */
  addFilter(index: number, program: number): Promise<void> {
    return this.change(index, function* (found) {
      this.note(found, { filter: { withQdisc: yield* addClsact(index) } });
      yield addFilter(index, program);
    });
  }

  /** Cuts the machine's own stack off from the interface. Call it again for a new name or address. */
  silence(index: number): Promise<void> {
    return this.change(index, function* (found) {
      if (yield* this.silencer.silence(found)) return;
      const quiet = settingsOf(found);
      const settings = quiet.map(({ name, path }) => [name, readFileSync(path, 'utf8').trim()] as const);
      this.note(found, { settings: Object.fromEntries(settings) });
      for (const { path, value } of quiet) writeFileSync(path, value);
    });
  }

  undo(port: string, index: number): Promise<void> {
    return this.enqueue(function* () {
      const undo = this.undos.get(index);
      try {
        const found = undo && (yield* interfaceAt(index));
        if (found) yield* apply({ ...undo, address: found.address });
        else if (undo) this.departed.set(port, undo);
      } finally {
        yield* this.silencer.restore(index);
        if (this.undos.delete(index)) this.save();
      }
    });
  }

  private enqueue(task: (this: InterfaceChanges) => Task): Promise<void> {
    return TaskQueue.add(this.path, this.namespace, task.call(this));
  }

  /** Unless the interface has gone by then. */
  private change(index: number, task: (this: InterfaceChanges, found: Interface) => Task): Promise<void> {
    return this.enqueue(function* () {
      const found = yield* interfaceAt(index);
      if (found) yield* task.call(this, found);
    });
  }

  /** The first value noted is the one that was found. */
  private note({ index, address }: Interface, before: Omit<Undo, 'index' | 'address'>): void {
    this.undos.set(index, { index, address, ...before, ...this.undos.get(index) });
    this.save();
  }

  private save(): void {
    if (this.undos.size === 0) rmSync(this.path, { force: true });
    else writeFileSync(this.path, JSON.stringify([...this.undos.values()]), { mode: 0o600 });
  }
}

function* apply({ index, address, mtu, up, filter, settings }: Undo): Task {
  const found = yield* interfaceAt(index);
  if (found?.address !== address) return;
  if (filter) yield* removeFilter(index, filter.withQdisc);
  if (up !== undefined) yield setUp(index, up);
  // An MTU that someone has set since is theirs.
  if (mtu !== undefined && found.mtu === mtu + TAG_BYTES) yield setMtu(index, mtu);
  for (const { name, path } of settings ? settingsOf(found) : [])
    if (settings?.[name]) writeFileSync(path, settings[name]);
}

/** A kernel without IPv6 lacks one. */
function settingsOf(link: Interface): { name: string; path: string; value: string }[] {
  return QUIET_SETTINGS.map(([family, name, value]) => ({
    name,
    path: `/proc/sys/net/${family}/conf/${link.name}/${name}`,
    value,
  })).filter(({ path }) => existsSync(path));
}

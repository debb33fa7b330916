// What the dataplane changes on interfaces, and how to undo it. The record is kept in a file too, so
// that the successor of a killed dataplane can undo it, and does not raise an MTU a second time.
import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { TAG_BYTES } from '../../wire/tag.js';
import { addClsact, addFilter, removeFilter } from '../kernel/clsact.js';
import { findInterface, setMtu, setUp } from './links.js';

interface Undo {
  readonly index: number;
  /** With the index, this tells the interface from a later one. */
  readonly address: string;
  readonly mtu?: number;
  readonly up?: boolean;
  /** The fast path's filter is on the ingress, perhaps with a qdisc that was added for it. */
  readonly filter?: { readonly withQdisc: boolean };
}

export class InterfaceChanges {
  private readonly undos = new Map<number, Undo>();

  constructor(private readonly path: string) {}

  /** Undoes what a killed dataplane of this name left behind. */
  recover(): void {
    if (!existsSync(this.path)) return;
    try {
      (JSON.parse(readFileSync(this.path, 'utf8')) as Undo[]).forEach(apply);
    } catch {
      // It was killed in the middle of writing, or we lack the privilege, which opening a port will report.
    }
    this.save();
  }

  /** The kernel lets a full-size frame exceed the MTU by an 802.1Q tag, but not by a Poli tag. */
  raiseMtu(index: number): void {
    const found = findInterface(index);
    if (!found) return;
    this.note({ index, address: found.address, mtu: found.mtu });
    setMtu(index, found.mtu + TAG_BYTES);
  }

  setEnabled(index: number, enabled: boolean): void {
    const found = findInterface(index);
    if (!found || found.up === enabled) return;
    this.note({ index, address: found.address, up: !enabled });
    setUp(index, enabled);
  }

  addFilter(index: number, program: number): void {
    const found = findInterface(index);
    if (!found) return;
    this.note({ index, address: found.address, filter: { withQdisc: addClsact(index) } });
    addFilter(index, program);
  }

  undo(index: number): void {
    const undo = this.undos.get(index);
    if (!undo) return;
    this.undos.delete(index);
    this.save();
    apply({ ...undo, address: findInterface(index)?.address ?? '' });
  }

  /** The first value noted is the one that was found. */
  private note(undo: Undo): void {
    this.undos.set(undo.index, { ...undo, ...this.undos.get(undo.index) });
    this.save();
  }

  private save(): void {
    if (this.undos.size === 0) rmSync(this.path, { force: true });
    else writeFileSync(this.path, JSON.stringify([...this.undos.values()]), { mode: 0o600 });
  }
}

function apply({ index, address, mtu, up, filter }: Undo): void {
  const found = findInterface(index);
  if (found?.address !== address) return;
  if (filter) removeFilter(index, filter.withQdisc);
  if (up !== undefined) setUp(index, up);
  // An MTU that someone has set since is theirs.
  if (mtu !== undefined && found.mtu === mtu + TAG_BYTES) setMtu(index, mtu);
}

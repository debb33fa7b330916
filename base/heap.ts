/** A binary heap of items by a number, lowest first. */
export class Heap<T> {
  private readonly keys: number[] = [];
  private readonly items: T[] = [];

  /** Infinity when the heap is empty. */
  get lowestKey(): number {
    return this.keys[0] ?? Infinity;
  }

  push(key: number, item: T): void {
    let at = this.keys.length;
    while (at > 0 && this.keys[(at - 1) >> 1]! > key) at = this.move((at - 1) >> 1, at);
    this.keys[at] = key;
    this.items[at] = item;
  }

  pop(): T | undefined {
    const { keys, items } = this;
    const lowest = items[0];
    const key = keys.pop()!;
    const item = items.pop()!;
    if (keys.length === 0) return lowest;
    let at = 0;
    for (let child = 1; child < keys.length; child = 2 * at + 1) {
      if (child + 1 < keys.length && keys[child + 1]! < keys[child]!) child++;
      if (keys[child]! >= key) break;
      at = this.move(child, at);
    }
    keys[at] = key;
    items[at] = item;
    return lowest;
  }

  /** Returns the place that is now free. */
  private move(from: number, to: number): number {
    this.keys[to] = this.keys[from]!;
    this.items[to] = this.items[from]!;
    return from;
  }
}

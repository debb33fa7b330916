/** Which things have been joined, directly or through others. Anything is in a set of its own at first. */
export class DisjointSets<T> {
  private readonly parents = new Map<T, T>();

  /** Returns whether they were apart. */
  join(a: T, b: T): boolean {
    const [rootA, rootB] = [this.rootOf(a), this.rootOf(b)];
    if (rootA !== rootB) this.parents.set(rootB, rootA);
    return rootA !== rootB;
  }

  together(a: T, b: T): boolean {
    return this.rootOf(a) === this.rootOf(b);
  }

  private rootOf(item: T): T {
    let root = item;
    for (let parent; (parent = this.parents.get(root)) !== undefined;) root = parent;
    if (root !== item) this.parents.set(item, root);
    return root;
  }
}

// Tells whether a changing graph has a cycle, walking only a path or two for each change.
// The edges form rooted trees. One that would close a cycle is kept aside until a tree edge goes.

interface Vertex {
  parent: Vertex | undefined;
  /** The edge to the parent. */
  edge: Edge | undefined;
}

type Edge = readonly [Vertex, Vertex];

export class Forest<EdgeKey, VertexKey> {
  private readonly vertices = new Map<VertexKey, Vertex>();
  private readonly edges = new Map<EdgeKey, Edge>();
  private readonly spare = new Set<Edge>();

  get hasCycle(): boolean {
    return this.spare.size > 0;
  }

  add(key: EdgeKey, a: VertexKey, b: VertexKey): void {
    const edge = [this.vertex(a), this.vertex(b)] as const;
    this.edges.set(key, edge);
    if (!join(edge)) this.spare.add(edge);
  }

  remove(key: EdgeKey): void {
    const edge = this.edges.get(key)!;
    this.edges.delete(key);
    if (this.spare.delete(edge)) return;
    const child = edge[0].edge === edge ? edge[0] : edge[1];
    child.parent = child.edge = undefined;
    for (const other of this.spare) {
      if (!join(other)) continue;
      this.spare.delete(other);
      return;
    }
  }

  private vertex(key: VertexKey): Vertex {
    let vertex = this.vertices.get(key);
    if (!vertex) this.vertices.set(key, (vertex = { parent: undefined, edge: undefined }));
    return vertex;
  }
}

/** Makes one tree of the two that the edge joins. False if they are one already. */
function join(edge: Edge): boolean {
  const [a, b] = edge;
  const [rootA, depthA] = rootOf(a);
  const [rootB, depthB] = rootOf(b);
  if (rootA === rootB) return false;
  // The end nearer to its root hangs below the other, and the path above it is turned round.
  let vertex: Vertex | undefined = depthA < depthB ? a : b;
  let above: Vertex = { parent: vertex === a ? b : a, edge };
  while (vertex) {
    const next: Vertex | undefined = vertex.parent;
    const turned: Vertex = { parent: vertex, edge: vertex.edge };
    Object.assign(vertex, above);
    [vertex, above] = [next, turned];
  }
  return true;
}

function rootOf(vertex: Vertex): [root: Vertex, depth: number] {
  let depth = 0;
  for (; vertex.parent; depth++) vertex = vertex.parent;
  return [vertex, depth];
}

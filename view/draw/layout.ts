// Where everything stands. It depends on the topology alone, so nothing moves when the tree changes.
import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import type { Topology } from '../../topology/model.js';
import type { Graph } from './graph.js';
import type { Placement } from './placement.js';

export interface Layout extends Graph, Placement {}

const layouts = new WeakMap<Topology, Promise<Layout>>();

/** The search runs in a thread of its own: a lab must go on hearing its switches, and timing them. */
export function layoutOf(topology: Topology): Promise<Layout> {
  if (!layouts.has(topology)) {
    const settings = { workerData: { ...topology, events: [] }, execArgv: [] };
    const worker = new Worker(new URL('layout-worker.js', import.meta.url), settings);
    layouts.set(
      topology,
      once(worker, 'message').then(([layout]) => layout as Layout),
    );
  }
  return layouts.get(topology)!;
}

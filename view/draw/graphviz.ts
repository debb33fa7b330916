// Graphviz as WebAssembly, loaded once and only when something is drawn.
import type { Viz } from '@viz-js/viz';

let loading: Promise<Viz> | undefined;

export function graphviz(): Promise<Viz> {
  return (loading ??= import('@viz-js/viz').then(({ instance }) => instance()));
}

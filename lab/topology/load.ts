import { TreeswitchError } from '../../proto/error.js';
import { BUILT_IN_FORMS, builtInTopology } from './built-ins.js';
import type { Topology } from './model.js';

/** A built-in network by its name. */
export function loadTopology(source: string): Promise<Topology> {
  const builtIn = builtInTopology(source);
  if (builtIn) return Promise.resolve(builtIn);
  return Promise.reject(new TreeswitchError(`${source} is no topology. Use ${BUILT_IN_FORMS}`));
}

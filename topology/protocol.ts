// Which controller each switch of a topology runs.
import { resolve } from 'node:path';
import { isBuiltIn } from '../controller/runtime/load.js';
import type { SwitchSpec, Topology } from './model.js';

/** The topology with `--protocol` applied to every switch: a built-in name, a module's path, or nothing. */
export function withProtocol(topology: Topology, protocol: string | undefined): Topology {
  if (protocol === undefined) return topology;
  const switches = topology.switches.map(({ name, config }) =>
    isBuiltIn(protocol)
      ? { name, config: { ...config, protocol } }
      : { name, config, module: resolve(protocol) },
  );
  return { ...topology, switches };
}

/** What to give `loadProtocol`, or `treeswitch controller --protocol`. */
export function protocolOf({ config, module }: SwitchSpec): string {
  return module ?? config.protocol;
}

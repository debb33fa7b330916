import { loadAddon } from '../../dataplane/io/addon.js';
import type { SwitchSpec, Topology } from '../../topology/model.js';
import type { ProcessMode } from '../processes/pool.js';
import { type OnProgress, startNetwork } from '../processes/start-network.js';
import { Cables } from './cables.js';
import { Lab } from './lab.js';
import { TopologyIndex } from '../../topology/topology-index.js';
import { plugIn } from './plug-in.js';
import { checkSize } from './requirements.js';
import { Sandbox } from './sandbox.js';

export interface StartOptions {
  /** Switches that get their namespace and links, but no processes. */
  readonly manual?: readonly string[];
  readonly processes?: ProcessMode;
  readonly onProgress?: OnProgress;
}

/** Builds the network and starts every switch. The tree has yet to form when this resolves. */
export async function startLab(
  given: Topology,
  { manual = [], processes = 'auto', onProgress }: StartOptions = {},
): Promise<Lab> {
  checkSize(given, processes);
  const topology = withSharedLinksMarked(given);
  const network = new TopologyIndex(topology);
  for (const name of manual) network.switch(name);
  // Only to say at once if it is missing.
  loadAddon();

  const sandbox = new Sandbox();
  let lab: Lab | undefined;
  try {
    const cables = new Cables(sandbox, topology);
    onProgress?.('Building the network', 0, 1);
    await cables.build();
    onProgress?.('Building the network', 1, 1);

    lab = new Lab(network, sandbox, cables, manual, processes);
    const switches = [...lab.switches.values()].filter((target) => !target.manual);
    await startNetwork(switches, onProgress);

    // Cables go in last, so that no switch takes a neighbour that is still starting for a host.
    await plugIn(lab, cables, onProgress);
    return lab;
  } catch (error) {
    await (lab ?? sandbox).close();
    throw error;
  }
}

/** A veth always claims to be full duplex, so a switch has to be told that a port is on a hub. */
function withSharedLinksMarked(topology: Topology): Topology {
  const network = new TopologyIndex(topology);
  const mark = (spec: SwitchSpec): SwitchSpec => {
    const ports = spec.config.ports.map((port) =>
      network.linkAt({ node: spec.name, port: port.name }).shared
        ? { ...port, link: port.link ?? 'shared' }
        : port,
    );
    return { ...spec, config: { ...spec.config, ports } };
  };
  return { ...topology, switches: topology.switches.map(mark) };
}

// Sets a simulation up from whatever names a network and its controllers.
import type { Protocol } from '../controller/controller.js';
import { loadProtocol } from '../controller/runtime/load.js';
import { quote } from '../base/text-file.js';
import { TreeswitchError } from '../base/error.js';
import { PROTOCOL_NAMES } from '../proto/model.js';
import type { Description } from '../topology/description.js';
import { topologyFromDescription } from '../topology/from-description.js';
import { ItemError } from '../topology/item.js';
import { loadTopology } from '../topology/load.js';
import type { Topology } from '../topology/model.js';
import { protocolOf } from '../topology/protocol.js';
import { Network } from './network.js';
import { Simulation } from './simulation.js';

const MAX_JITTER_MS = 1000;
const MAX_SEED = 2 ** 32 - 1;

export interface SimulationOptions {
  /** For every switch: a built-in's name, a module's path, or the protocol itself. It beats the topology's. */
  readonly protocol?: string | Protocol;
  /** The same for single switches, by name. It beats `protocol`. */
  readonly protocols?: Readonly<Record<string, string | Protocol>>;
  /** Decides when each controller starts and which frames are lost. The default is 1. */
  readonly seed?: number;
  /** Whether controllers arm reflexes, as real ones do. The default is true. A large network runs faster without. */
  readonly reflexes?: boolean;
  /** Each message to or from a controller takes up to this much longer, as the seed decides. The default is 0. */
  readonly jitterMs?: number;
}

/** A network at time 0, from a built-in's name, a file's path, a description or a topology. */
export async function simulate(
  source: string | Description | Topology,
  options: SimulationOptions = {},
): Promise<Simulation> {
  const seed = checkedSeed(options.seed ?? 1);
  const { jitterMs = 0 } = options;
  if (!(jitterMs >= 0 && jitterMs <= MAX_JITTER_MS))
    throw new TreeswitchError(`the jitter must be a number of milliseconds from 0 to ${MAX_JITTER_MS}`);
  const topology = await topologyOf(source);
  const adapt = options.reflexes === false ? withoutReflexes : (protocol: Protocol): Protocol => protocol;
  const loaded = new Map<string, Protocol>();
  const load = async (choice: string | Protocol): Promise<Protocol> => {
    if (typeof choice !== 'string') return adapt(choice);
    if (!loaded.has(choice)) loaded.set(choice, adapt(await loadProtocol(choice)));
    return loaded.get(choice)!;
  };
  // A swap happens within virtual time, where nothing can wait for a module.
  await Promise.all(PROTOCOL_NAMES.map(load));
  for (const { action } of topology.events) if (action.type === 'swap') await load(action.protocol);

  const chosen = new Map(Object.entries(options.protocols ?? {}));
  const bySwitch = new Map<string, Protocol>();
  for (const spec of topology.switches) {
    bySwitch.set(spec.name, await load(chosen.get(spec.name) ?? options.protocol ?? protocolOf(spec)));
  }
  const stray = [...chosen.keys()].find((name) => !bySwitch.has(name));
  if (stray)
    throw new TreeswitchError(
      `protocols names ${stray}, which is no switch of ${topology.name}`,
      'not-found',
    );
  return new Simulation(new Network(topology, { bySwitch, byName: loaded }, seed, jitterMs));
}

/** A controller that only handles events arms nothing. */
function withoutReflexes(protocol: Protocol): Protocol {
  if (protocol.network) return protocol;
  return {
    name: protocol.name,
    create() {
      const controller = protocol.create();
      return { handle: (event, nowMs) => controller.handle(event, nowMs), onEnd: () => controller.onEnd?.() };
    },
  };
}

export function checkedSeed(seed: string | number): number {
  if (/^\d+$/.test(String(seed)) && Number(seed) <= MAX_SEED) return Number(seed);
  throw new TreeswitchError(
    `${quote(String(seed))} is no valid seed. Use a whole number from 0 to ${MAX_SEED}`,
  );
}

async function topologyOf(source: string | Description | Topology): Promise<Topology> {
  if (typeof source === 'string') return loadTopology(source);
  if ('name' in source && Array.isArray(source.switches) && typeof source.switches[0] === 'object')
    return source;
  try {
    return topologyFromDescription(source, 'network');
  } catch (error) {
    const placed = error instanceof ItemError && error.path.length > 0;
    throw placed ? new TreeswitchError(`${error.path.join('.')}: ${error.message}`) : error;
  }
}

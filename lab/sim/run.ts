// One run of `treeswitch sim`: to its end, and then on to rest for the verdict.
import { readTextFile } from '../../dataplane/config/text-file.js';
import { TreeswitchError } from '../../proto/error.js';
import { loadTopology } from '../topology/load.js';
import type { Topology } from '../topology/model.js';
import { parseScenarioIn } from '../topology/scenario-in.js';
import type { NetworkView } from '../view.js';
import type { Violation } from './monitor.js';
import type { Simulation } from './simulation.js';
import type { SimEvent } from './timeline.js';

/** Every port sends about a frame a second, so this bounds the work to minutes. */
const MAX_PORT_SECONDS = 100_000_000;

export interface Plan {
  /** With the scenario's sends among its events. */
  readonly topology: Topology;
  /** Undefined to end once the network is at rest. */
  readonly endMs: number | undefined;
  /** How many events would come after the end. */
  readonly skipped: number;
}

export interface Outcome {
  /** At the plan's end. */
  readonly view: NetworkView;
  /** The last change of all, which may come after the plan's end. Undefined if the changes never end. */
  readonly convergedMs: number | undefined;
  /** From the last action, or else the start, to that change. */
  readonly convergenceMs: number | undefined;
  readonly treeChecked: boolean;
  readonly violations: readonly Violation[];
}

/** `untilMs` beats the scenario's end. */
export async function planRun(source: string, scenarioFile?: string, untilMs?: number): Promise<Plan> {
  const topology = await loadTopology(source);
  const scenario =
    scenarioFile === undefined
      ? undefined
      : parseScenarioIn(readTextFile(scenarioFile), scenarioFile, topology);
  const endMs = untilMs ?? scenario?.endMs;
  const all = scenario?.sends ?? topology.events;
  const events = all.filter(({ atMs }) => atMs <= (endMs ?? Infinity));
  const ports = topology.switches.reduce((sum, { config }) => sum + config.ports.length, 0);
  const seconds = (endMs ?? events.at(-1)?.atMs ?? 0) / 1000;
  if (ports * seconds > MAX_PORT_SECONDS) {
    const most = Math.floor(MAX_PORT_SECONDS / ports);
    throw new TreeswitchError(
      `${seconds} s is too long a run for ${ports} ports: the limit is ${MAX_PORT_SECONDS.toLocaleString('en')} port-seconds. End it by ${most} s`,
    );
  }
  return { topology: { ...topology, events }, endMs, skipped: all.length - events.length };
}

/** `listener` hears the timeline up to the plan's end. */
export function carryOut(sim: Simulation, { endMs }: Plan, listener?: (event: SimEvent) => void): Outcome {
  const stopListening = listener && sim.onEvent(listener);
  let view: NetworkView | undefined;
  if (endMs !== undefined) {
    view = sim.run(endMs).view();
    stopListening?.();
  }
  const convergenceMs = sim.settle();
  return {
    view: view ?? sim.view(),
    convergedMs: convergenceMs === undefined ? undefined : sim.lastChangeMs,
    convergenceMs,
    treeChecked: convergenceMs !== undefined && sim.treeFaults() !== undefined,
    violations: sim.violations,
  };
}

// One run of `treeswitch sim`: to its end, and then on to rest for the verdict.
import { readTextFile } from '../base/text-file.js';
import { TreeswitchError } from '../base/error.js';
import { loadTopology } from '../topology/load.js';
import type { TimedAction, Topology } from '../topology/model.js';
import { parseScenarioIn } from '../topology/scenario-in.js';
import type { NetworkView } from '../topology/network-view.js';
import type { Violation } from './monitor.js';
import { QUIET_MS, type Simulation } from './simulation.js';
import type { SimEvent } from './timeline.js';

/** About how many frames a run may have to carry. It bounds the wait to minutes. */
const MAX_FRAMES = 100_000_000;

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
  checkWork(topology, events, endMs);
  return { topology: { ...topology, events }, endMs, skipped: all.length - events.length };
}

/** A port hears each of its neighbours about once a second, and may hear every frame that a host sends. */
function checkWork(
  { name, switches, links }: Topology,
  events: readonly TimedAction[],
  endMs?: number,
): void {
  const names = new Set(switches.map((spec) => spec.name));
  const portCounts = links.map(({ ends }) => ends.filter(({ node }) => names.has(node)).length);
  const perSecond = portCounts.reduce((sum, ports) => sum + ports * Math.max(ports - 1, 1), 0);
  const perSend = links.reduce((sum, { ends }) => sum + ends.length, 0);
  const seconds = Math.ceil(Math.max(endMs ?? 0, (events.at(-1)?.atMs ?? 0) + QUIET_MS) / 1000);
  const frames = perSecond * seconds + perSend * events.filter(({ action }) => action.type === 'send').length;
  if (frames <= MAX_FRAMES) return;
  const [count, limit] = [frames, MAX_FRAMES].map((number) => number.toLocaleString('en'));
  throw new TreeswitchError(
    `${seconds} s of ${name} would carry about ${count} frames, and the limit is ${limit}. End earlier, send less, or use a smaller network`,
    'resource-exhausted',
  );
}

/** Where a replay ends, unless it is told: a little after the last thing that happens. */
export function replayEndMs({ events }: Topology, lastChangeMs: number): number {
  return 1000 * (Math.ceil(Math.max(lastChangeMs, events.at(-1)?.atMs ?? 0) / 1000) + 2);
}

/** `listener` hears the timeline up to the plan's end. */
export function executePlan(sim: Simulation, { endMs }: Plan, listener?: (event: SimEvent) => void): Outcome {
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

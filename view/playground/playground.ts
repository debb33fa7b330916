// A network that can be changed, and its run. A run is deterministic, so every change just runs it again.
import { replayEndMs } from '../../sim/run.js';
import { simulate } from '../../sim/simulate.js';
import type { Simulation } from '../../sim/simulation.js';
import type { SimEvent } from '../../sim/timeline.js';
import type { Action, TimedAction, Topology } from '../../topology/model.js';
import { computeLayout } from '../draw/compute-layout.js';
import type { Layout } from '../draw/layout.js';
import type { State, TimelineEvent, TreeChoice } from '../web/messages.js';
import { RecordedRun } from '../web/recorded-run.js';
import { SHOWN_EVENTS } from '../web/timeline.js';
import { withSetting } from './edits.js';
import { Flights } from './flights.js';
import { checkPlayable } from './limits.js';

export class Playground {
  private constructor(
    private readonly start: Topology,
    /** What the user has done during the run, in order of time. */
    private readonly done: readonly TimedAction[],
    private readonly seed: number,
    readonly layout: Layout,
    readonly run: RecordedRun,
    readonly flights: Flights,
    /** What became of hosts' frames. */
    private readonly frameEvents: readonly TimelineEvent[],
  ) {}

  static async open(
    start: Topology,
    seed: number,
    done: readonly TimedAction[] = [],
    known?: Layout,
  ): Promise<Playground> {
    checkPlayable(start);
    const topology = { ...start, events: inOrder([...start.events, ...done]) };
    const begin = (): Promise<Simulation> => simulate(topology, { seed });
    const simulation = await begin();
    const flights = new Flights(simulation);
    const frameEvents: TimelineEvent[] = [];
    simulation.onEvent((event) => {
      // Below 0, the IDs are apart from those of the tree's events.
      if (event.kind === 'frame') frameEvents.push(frameEvent(event, -1 - frameEvents.length, topology));
    });
    const endMs = replayEndMs(
      topology,
      simulation.settle() === undefined ? simulation.nowMs : simulation.lastChangeMs,
    );
    const layout = known ?? (await computeLayout(topology));
    const run = await RecordedRun.record({ start: begin, endMs }, () => layout);
    return new Playground(start, done, seed, layout, run, flights, frameEvents);
  }

  /** The network as it would be saved: the user's settings hold from the start, and the rest are events. */
  get topology(): Topology {
    return this.done.reduce(
      (topology, timed) =>
        withSetting(topology, timed.action) ?? { ...topology, events: inOrder([...topology.events, timed]) },
      this.start,
    );
  }

  /** With another structure, and so with another run from time 0. */
  async edited(edit: (topology: Topology) => Topology): Promise<Playground> {
    return Playground.open(edit(this.topology), this.seed);
  }

  /** With an action at this time, which takes the place of what the user did later. */
  after(action: Action, atMs: number): Promise<Playground> {
    const earlier = this.done.filter((timed) => timed.atMs <= atMs);
    return Playground.open(this.start, this.seed, [...earlier, { atMs, action }], this.layout);
  }

  async stateAt(timeMs: number, tree: TreeChoice): Promise<State> {
    const state = await this.run.stateAt(timeMs, tree);
    const frames = this.frameEvents.filter((event) => event.timeMs <= timeMs).slice(-SHOWN_EVENTS);
    const events = [...state.events, ...frames].sort((a, b) => a.timeMs - b.timeMs).slice(-SHOWN_EVENTS);
    const { endMs, stepsMs } = state.run!;
    const stops = new Set([...stepsMs, ...this.flights.stopsMs().filter((atMs) => atMs <= endMs)]);
    return { ...state, events, run: { endMs, stepsMs: [...stops].sort((a, b) => a - b) } };
  }
}

function inOrder(events: TimedAction[]): TimedAction[] {
  return events.sort((a, b) => a.atMs - b.atMs);
}

function frameEvent({ timeMs, node, text }: SimEvent, id: number, { hosts }: Topology): TimelineEvent {
  const named = text
    .replace('ff:ff:ff:ff:ff:ff', 'all')
    .replace(
      /\b[0-9a-f]{2}(:[0-9a-f]{2}){5}\b/g,
      (mac) => hosts.find((host) => host.mac === mac)?.name ?? mac,
    );
  return { id, timeMs, kind: 'frame', subject: node, text: named.replace(' > ', ' → ') };
}

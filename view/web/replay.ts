// The page over a simulated run. A run is deterministic, so going back in time means running it again.
import { setImmediate as nextTurn } from 'node:timers/promises';
import { TreeswitchError } from '../../base/error.js';
import { Semaphore } from '../../base/semaphore.js';
import { compose } from '../draw/compose.js';
import { checkDrawable } from '../draw/index.js';
import { layoutOf } from '../draw/layout.js';
import type { Simulation } from '../../sim/simulation.js';
import { chosenView, treesIn } from '../tree-choice.js';
import { detailsOf } from './details.js';
import { Feed } from './feed.js';
import { checked, SWITCH_QUERY, TIME_QUERY, TREE_QUERY } from './input.js';
import type { Convergence, State, TimelineEvent, TreeChoice } from './messages.js';
import { type Routes, serve, type WebOptions, type WebServer } from './server.js';
import { SHOWN_EVENTS, Timeline } from './timeline.js';

const MAX_EVENTS = 200_000;
/** A long run is taken in slices of virtual time, so that signals and other requests are heard. */
const SLICE_MS = 5000;
/** Times need not be whole, and a sum of two may fall just short of the instant that was meant. */
const ROUNDING_MS = 1e-6;

export interface Replay {
  /** Makes the same run again, at time 0. */
  readonly start: () => Simulation | Promise<Simulation>;
  readonly endMs: number;
}

/** An instant with events. The picture stays as it is until the next one. */
interface Step {
  readonly timeMs: number;
  readonly eventCount: number;
  readonly convergence: Convergence;
}

export async function serveSimulation(
  { start, endMs }: Replay,
  options: WebOptions = {},
): Promise<WebServer> {
  const first = await start();
  const { topology } = first;
  checkDrawable(topology);
  const layout = await layoutOf(topology);
  const { steps, events } = await record(first, endMs);
  const run = { endMs, stepsMs: steps.map(({ timeMs }) => timeMs) };
  // The picture needs a run only up to the last step, which is usually early. Counters need the very moment.
  const [pictures, counters] = [new Cursor(start), new Cursor(start)];
  const trees = treesIn(topology);
  const timeIn = (query: unknown): number => Math.min(checked(TIME_QUERY, query).atMs, endMs);

  async function stateAt(timeMs: number, choice: TreeChoice = {}): Promise<State> {
    const step = steps.findLast((candidate) => candidate.timeMs <= timeMs)!;
    return {
      timeMs,
      scene: await pictures.at(step.timeMs, (simulation) =>
        compose(chosenView(simulation.view(), choice), layout),
      ),
      hosts: topology.hosts,
      events: events.slice(Math.max(0, step.eventCount - SHOWN_EVENTS), step.eventCount),
      convergence: step.convergence,
      trees,
      run,
    };
  }

  const routes: Routes = {
    'GET /api/state': (query) => stateAt(timeIn(query), checked(TREE_QUERY, query)),
    'GET /api/switch': (query) => {
      const { name } = checked(SWITCH_QUERY, query);
      return counters.at(timeIn(query), (simulation) =>
        detailsOf(name, simulation.status(name), topology, checked(TREE_QUERY, query)),
      );
    },
  };
  const opening = await stateAt(0);
  return serve(routes, new Feed(() => opening), options);
}

async function record(
  simulation: Simulation,
  endMs: number,
): Promise<{ steps: Step[]; events: TimelineEvent[] }> {
  const timeline = new Timeline(simulation.view());
  const events: TimelineEvent[] = [];
  const steps: Step[] = [{ timeMs: 0, eventCount: 0, convergence: timeline.convergence }];
  simulation.watch(() => {
    for (const event of timeline.advance(simulation.view())) events.push(event);
    if (events.length === steps.at(-1)!.eventCount) return;
    if (events.length > MAX_EVENTS) {
      throw new TreeswitchError(
        `the web view holds ${MAX_EVENTS.toLocaleString('en')} events, and this run has more after ` +
          `${Math.floor(simulation.nowMs / 1000)} s. End it earlier`,
        'resource-exhausted',
      );
    }
    if (steps.at(-1)!.timeMs === simulation.nowMs) steps.pop();
    steps.push({ timeMs: simulation.nowMs, eventCount: events.length, convergence: timeline.convergence });
  });
  await runTo(simulation, endMs);
  return { steps, events };
}

async function runTo(simulation: Simulation, timeMs: number): Promise<void> {
  while (timeMs - simulation.nowMs > SLICE_MS) {
    simulation.run(SLICE_MS);
    await nextTurn();
  }
  simulation.run(Math.max(0, timeMs - simulation.nowMs + ROUNDING_MS));
}

/** One run, moved to wherever it is wanted, by one reader at a time. */
class Cursor {
  private simulation: Simulation | undefined;
  private timeMs = 0;
  private readonly lock = new Semaphore(1);

  constructor(private readonly start: Replay['start']) {}

  at<T>(timeMs: number, read: (simulation: Simulation) => T): Promise<T> {
    return this.lock.run(async () => {
      if (!this.simulation || timeMs < this.timeMs) this.simulation = await this.start();
      this.timeMs = timeMs;
      await runTo(this.simulation, timeMs);
      return read(this.simulation);
    });
  }
}

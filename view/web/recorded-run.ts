// A simulated run that can be looked at for any time. A run is deterministic, so going back means running it again.
import { setImmediate as nextTurn } from 'node:timers/promises';
import { TreeswitchError } from '../../base/error.js';
import { Semaphore } from '../../base/semaphore.js';
import type { Simulation } from '../../sim/simulation.js';
import type { Topology } from '../../topology/model.js';
import type { NetworkView } from '../../topology/network-view.js';
import { compose } from '../draw/compose.js';
import type { Layout } from '../draw/layout.js';
import { chosenView, treesIn } from '../tree-choice.js';
import { detailsOf } from './details.js';
import type { Convergence, State, SwitchDetails, TimelineEvent, TreeChoice } from './messages.js';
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

export class RecordedRun {
  // The picture needs a run only up to the last step, which is usually early. Counters need the very moment.
  private readonly pictures: Cursor;
  private readonly counters: Cursor;
  private readonly constants: Pick<State, 'hosts' | 'trees' | 'run'>;
  readonly endMs: number;

  private constructor(
    { start, endMs }: Replay,
    private readonly topology: Topology,
    private readonly layout: Layout,
    private readonly steps: readonly Step[],
    private readonly events: readonly TimelineEvent[],
  ) {
    [this.pictures, this.counters] = [new Cursor(start), new Cursor(start)];
    this.endMs = endMs;
    const run = { endMs, stepsMs: steps.map(({ timeMs }) => timeMs) };
    this.constants = { hosts: topology.hosts, trees: treesIn(topology), run };
  }

  static async record(
    replay: Replay,
    layOut: (topology: Topology) => Layout | Promise<Layout>,
  ): Promise<RecordedRun> {
    const simulation = await replay.start();
    const layout = await layOut(simulation.topology);
    const { steps, events } = await record(simulation, replay.endMs);
    return new RecordedRun(replay, simulation.topology, layout, steps, events);
  }

  async stateAt(timeMs: number, choice: TreeChoice = {}): Promise<State> {
    const { eventCount, convergence } = this.stepAt(timeMs);
    return {
      timeMs,
      scene: compose(chosenView(await this.viewAt(timeMs), choice), this.layout),
      events: this.events.slice(Math.max(0, eventCount - SHOWN_EVENTS), eventCount),
      convergence,
      ...this.constants,
    };
  }

  /** Its counters and ages are those of the last change. */
  viewAt(timeMs: number): Promise<NetworkView> {
    return this.pictures.at(this.stepAt(timeMs).timeMs, (simulation) => simulation.view());
  }

  detailsAt(name: string, timeMs: number, choice: TreeChoice): Promise<SwitchDetails> {
    return this.counters.at(timeMs, (simulation) =>
      detailsOf(name, simulation.status(name), this.topology, choice),
    );
  }

  private stepAt(timeMs: number): Step {
    return this.steps.findLast((step) => step.timeMs <= timeMs)!;
  }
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

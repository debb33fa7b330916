// Every frame that crossed a link in a run, for the playground to show on its way.
import type { Simulation } from '../../sim/simulation.js';
import type { Endpoint } from '../../topology/model.js';

/** A link takes about a millisecond, so time is slowed until crossing one takes this long to watch. */
const CROSSING_MS = 700;
/** The simulator's tick, for a link that has no delay. */
const MIN_DELAY_MS = 0.125;
/** Repeats are left out beyond this many frames, and all are beyond twice as many. */
const MAX_FLIGHTS = 100_000;

export interface Flight {
  readonly id: number;
  /** A `repeat` is a control frame that says what its port said last time. */
  readonly kind: 'news' | 'repeat' | 'data';
  readonly link: string;
  readonly from: Endpoint;
  readonly sentMs: number;
  readonly delayMs: number;
  readonly frame: Uint8Array;
}

export interface MovingFlight {
  readonly flight: Flight;
  /** From 0 to 1. */
  readonly progress: number;
}

export class Flights {
  /** In order of departure. */
  private readonly all: Flight[] = [];
  /** Those worth slowing down for. */
  private readonly notable: Flight[] = [];

  /** Gathers what is sent from now on. */
  constructor(simulation: Simulation) {
    let control: Flight['kind'] = 'news';
    // The timeline tells of a control frame just before its link takes it.
    simulation.onEvent(({ kind }) => (control = kind === 'repeat' ? 'repeat' : 'news'));
    simulation.onCarry(({ link, from: { node, port }, frame, isData }) => {
      const kind = isData ? 'data' : control;
      const id = this.all.length;
      if (id >= MAX_FLIGHTS * (kind === 'repeat' ? 1 : 2)) return;
      const times = { sentMs: simulation.nowMs, delayMs: Math.max(link.delayMs, MIN_DELAY_MS) };
      const flight = { id, kind, link: link.name, from: { node, port }, frame, ...times } as const;
      this.all.push(flight);
      if (kind !== 'repeat') this.notable.push(flight);
    });
  }

  /** The moments at which a frame with something to say is halfway. */
  stopsMs(): number[] {
    return this.notable.map(({ sentMs, delayMs }) => sentMs + delayMs / 2);
  }

  /**
   * What is on the links. While time runs at its own speed, a repeat would be gone before it is seen, so it is
   * drawn as if it took `repeatMs`.
   */
  at(timeMs: number, repeatMs = 0): MovingFlight[] {
    const slowed = (this.nextNotable(timeMs)?.sentMs ?? Infinity) <= timeMs;
    return this.all.flatMap((flight) => {
      const tookMs = Math.max(flight.delayMs, flight.kind === 'repeat' && !slowed ? repeatMs : 0);
      const progress = (timeMs - flight.sentMs) / tookMs;
      return progress >= 0 && progress < 1 ? { flight, progress } : [];
    });
  }

  /** The last few that set out on a link, latest first. */
  latestOn(link: string, timeMs: number, count: number): Flight[] {
    const sent = this.all.filter((flight) => flight.link === link && flight.sentMs <= timeMs);
    return sent.slice(-count).reverse();
  }

  /** Where playing has got to after `playedMs`. It crawls while there is something to watch. */
  advance(timeMs: number, playedMs: number): number {
    const moving = this.nextNotable(timeMs);
    if (!moving || moving.sentMs > timeMs) return Math.min(timeMs + playedMs, moving?.sentMs ?? Infinity);
    return timeMs + playedMs * Math.min(1, moving.delayMs / CROSSING_MS);
  }

  /** The first that has not arrived yet. */
  private nextNotable(timeMs: number): Flight | undefined {
    return this.notable.find(({ sentMs, delayMs }) => timeMs < sentMs + delayMs);
  }
}

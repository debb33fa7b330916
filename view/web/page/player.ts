// Moves through a simulated run: play, pause, step, and the slider.
import { oneAtATime } from './api.js';
import { type Child, h } from './dom.js';
import type { Store } from './store.js';
import { button, clock } from './widgets.js';

const TICK_MS = 80;
const SPEEDS = [0.01, 0.1, 1, 10, 100];

export class Player {
  /** Where the user has got to. The picture follows as fast as the server answers. */
  timeMs = 0;
  private speed = 1;
  private timer: number | undefined;

  constructor(
    private readonly store: Store,
    private readonly onChange: () => void,
    /** Where playing has got to after a while. */
    private readonly advance = (timeMs: number, playedMs: number): number => timeMs + playedMs,
  ) {}

  get playing(): boolean {
    return this.timer !== undefined;
  }

  private get run(): { endMs: number; stepsMs: readonly number[] } {
    return this.store.state.run!;
  }

  seek(timeMs: number): void {
    this.pause();
    this.moveTo(timeMs);
  }

  play(): void {
    this.pause();
    if (this.timeMs >= this.run.endMs) this.timeMs = 0;
    this.timer = window.setInterval(() => {
      const nextMs = this.advance(this.timeMs, TICK_MS * this.speed);
      if (nextMs >= this.run.endMs) this.seek(this.run.endMs);
      else this.moveTo(nextMs);
    }, TICK_MS);
    this.onChange();
  }

  pause(): void {
    clearInterval(this.timer);
    this.timer = undefined;
  }

  readonly refresh = oneAtATime(() =>
    this.store.backend.state(this.timeMs, this.store.tree).then(
      (state) => this.store.update(state),
      (error: unknown) => {
        this.pause();
        this.store.report(error);
      },
    ),
  );

  bar(): Child {
    const { endMs } = this.run;
    const valueOf = ({ target }: Event): number => Number((target as HTMLInputElement).value);
    const speeds = SPEEDS.map((speed) => h('option', { value: speed, selected: speed === 1 }, `${speed}×`));
    return [
      button(this.playing ? 'Pause' : 'Play', () => this.toggle(), 'primary play'),
      h(
        'div',
        { class: 'group', role: 'group', 'aria-label': 'Step' },
        button('↺', () => this.seek(0), '', 'Rewind to the start'),
        button('‹ Back', () => this.step(-1), '', 'Back to the previous change'),
        button('Step ›', () => this.step(1), '', 'Step to the next change'),
      ),
      h('input', {
        ...{ id: 'time', type: 'range', min: 0, max: endMs, step: 'any', list: 'steps' },
        ...{ 'aria-label': 'Time', 'aria-valuetext': clock(this.timeMs) },
        oninput: (event) => this.seek(Math.round(valueOf(event))),
      }),
      h(
        'datalist',
        { id: 'steps' },
        this.marks().map((value) => h('option', { value })),
      ),
      h('span', { id: 'clock' }, h('b', {}, clock(this.timeMs)), ` of ${endMs / 1000} s`),
      h('select', { 'aria-label': 'Speed', oninput: (event) => (this.speed = valueOf(event)) }, speeds),
    ];
  }

  /** A slider that was dragged no longer follows its attribute. */
  placeSlider(slider: HTMLInputElement): void {
    slider.valueAsNumber = this.timeMs;
  }

  /** Where on the slider something happens, at most one to a hundredth of its length. */
  private marks(): number[] {
    const { endMs, stepsMs } = this.run;
    return [...new Map(stepsMs.map((atMs) => [Math.floor((100 * atMs) / endMs), atMs])).values()];
  }

  private step(direction: 1 | -1): void {
    const { endMs, stepsMs } = this.run;
    const next = stepsMs.find((atMs) => atMs > this.timeMs) ?? endMs;
    this.seek(direction > 0 ? next : (stepsMs.findLast((atMs) => atMs < this.timeMs) ?? 0));
  }

  private toggle(): void {
    if (this.playing) this.seek(this.timeMs);
    else this.play();
  }

  private moveTo(timeMs: number): void {
    this.timeMs = timeMs;
    this.refresh();
    this.onChange();
  }
}

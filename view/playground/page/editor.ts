// What the user has made of the network, and every way to change it. Changes are taken one at a time.
import { Semaphore } from '../../../base/semaphore.js';
import { ActionReader } from '../../../topology/actions.js';
import type { Action, Topology } from '../../../topology/model.js';
import { formatYamlTopology } from '../../../topology/to-yaml.js';
import { TopologyIndex } from '../../../topology/topology-index.js';
import type { Backend } from '../../web/page/api.js';
import { byId, h } from '../../web/page/dom.js';
import type { Page } from '../../web/page/page.js';
import { Player } from '../../web/page/player.js';
import type { Store } from '../../web/page/store.js';
import type { State } from '../../web/messages.js';
import type { Flight } from '../flights.js';
import type { Playground } from '../playground.js';
import { Quiz } from '../quiz.js';

const MAX_UNDO = 20;

export class Editor {
  readonly store: Store;
  readonly player: Player;
  quiz: Quiz | undefined;
  /** The frame whose fields are shown. */
  opened: Flight | undefined;
  /** What the next click on a switch does. */
  awaited: { readonly prompt: string; readonly use: (switchName: string) => void } | undefined;
  private readonly earlier: { readonly playground: Playground; readonly timeMs: number }[] = [];
  private readonly lock = new Semaphore(1);

  constructor(
    public playground: Playground,
    state: State,
    private readonly page: Page,
  ) {
    const backend: Backend = {
      editable: true,
      state: (atMs, tree) => this.playground.stateAt(atMs, this.quiz ? {} : tree),
      details: (name, atMs, tree) => this.playground.run.detailsAt(name, atMs, tree),
      perform: (action) => this.perform(action),
    };
    this.store = page.open(state, backend);
    this.player = new Player(this.store, page.render, (timeMs, playedMs) =>
      this.playground.flights.advance(timeMs, playedMs),
    );
  }

  get canUndo(): boolean {
    return this.earlier.length > 0;
  }

  /** Does it at the time that is shown, and plays on from there. */
  perform(action: Action): Promise<void> {
    this.player.pause();
    return this.lock.run(async () => {
      const atMs = Math.ceil(this.player.timeMs);
      await this.adopt(await this.playground.after(action, atMs), atMs);
      this.player.play();
      reveal('canvas');
    });
  }

  send(from: string, to: string): void {
    const action = new ActionReader(new TopologyIndex(this.playground.topology)).sendAction(from, to);
    this.perform(action).catch((error: unknown) => this.store.report(error));
  }

  /** Changes the network itself, and shows it once it has settled. */
  edit(change: (topology: Topology) => Topology): void {
    this.inTurn(async () => this.adopt(await this.playground.edited(change)));
  }

  undo(): void {
    this.inTurn(async () => {
      const last = this.earlier.pop();
      if (last) await this.show(last.playground, last.timeMs);
    });
  }

  toggleQuiz(): void {
    this.inTurn(async () => {
      const { run } = this.playground;
      this.quiz = this.quiz ? undefined : new Quiz(await run.viewAt(run.endMs));
      this.store.selection = undefined;
      await this.show(this.playground, run.endMs);
    });
  }

  readonly open = (flight: Flight | undefined): void => {
    this.player.pause();
    this.opened = flight;
    this.page.render();
    if (flight) reveal('inspector');
  };

  save(): void {
    const { topology } = this.playground;
    const href = URL.createObjectURL(new Blob([formatYamlTopology(topology)], { type: 'application/yaml' }));
    h('a', { href, download: `${topology.name}.yaml` }).click();
    URL.revokeObjectURL(href);
  }

  private inTurn(work: () => Promise<void>): void {
    this.player.pause();
    this.awaited = undefined;
    this.lock.run(work).catch((error: unknown) => this.store.report(error));
  }

  private adopt(playground: Playground, timeMs = playground.run.endMs): Promise<void> {
    this.earlier.push({ playground: this.playground, timeMs: this.player.timeMs });
    this.earlier.splice(0, this.earlier.length - MAX_UNDO);
    return this.show(playground, timeMs);
  }

  private async show(playground: Playground, timeMs: number): Promise<void> {
    const { store } = this;
    const state = await playground.stateAt(timeMs, this.quiz ? {} : store.tree);
    const { switches, hosts, links } = playground.topology;
    const parts = { switch: switches, host: hosts, link: links };
    if (store.selection && !parts[store.selection.kind].some(({ name }) => name === store.selection!.name))
      store.selection = undefined;
    if (playground.layout !== this.playground.layout) this.page.graph.clear();
    this.playground = playground;
    this.opened = store.error = undefined;
    store.update(state);
    this.player.seek(timeMs);
  }
}

/** On a phone, the picture and the panel are not both in view. */
function reveal(id: string): void {
  byId(id).scrollIntoView({ block: 'nearest' });
}

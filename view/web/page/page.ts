// The page that the web view and the playground share. Every change to the store is shown.
import type { Scene } from '../../draw/scene.js';
import type { State } from '../messages.js';
import type { Backend } from './api.js';
import { byId, type Child, h, show } from './dom.js';
import { Graph } from './graph.js';
import { choices, keyOf } from './inspector.js';
import { convergence, endNotice, eventList, legend } from './status.js';
import { type Selection, Store } from './store.js';
import { setUpTheme } from './theme.js';
import { button } from './widgets.js';

/** All that differs between the two. */
export interface Parts {
  mode(store: Store): string;
  toolbar(store: Store): Child;
  inspector(store: Store): Child;
  /** The user has chosen something in the graph or the list, or nothing. */
  pick(store: Store, selection: Selection | undefined, byPointer: boolean): void;
  scene?(scene: Scene): Scene;
  rendered(): void;
}

export class Page {
  readonly graph: Graph;
  private store: Store | undefined;
  private readonly palette = setUpTheme(() => this.render());
  private readonly picker = byId<HTMLSelectElement>('picker');
  private offered = '';
  private shownSelection: Selection | undefined;
  private pickedCard: Element | null = null;

  constructor(private readonly parts: Parts) {
    this.graph = new Graph(
      byId('graph'),
      (selection, byPointer) => this.store && parts.pick(this.store, selection, byPointer),
    );
    show(byId('legend'), legend());
    byId('zoom-in').onclick = () => this.graph.zoom(1);
    byId('zoom-out').onclick = () => this.graph.zoom(-1);
    byId('zoom-fit').onclick = () => this.graph.fit();
    document.addEventListener('keydown', ({ key }) => {
      const { store } = this;
      if (key !== 'Escape') return;
      if (store?.error) store.report(undefined);
      else if (store?.selection) store.select(undefined);
      else store?.clearProbe();
    });
  }

  open(state: State, backend: Backend): Store {
    this.store = new Store(state, backend, this.render);
    offerTrees(this.store);
    return this.store;
  }

  readonly render = (): void => {
    const { store, parts } = this;
    if (!store) return;
    const { state, selection, probe, gone, error } = store;
    const hadFocus = byId('inspector').contains(document.activeElement);
    document.title = `${state.scene.title}${gone ? ' (gone)' : ''} · treeswitch`;
    document.body.classList.toggle('gone', Boolean(gone));
    show(byId('title'), state.scene.title);
    show(byId('mode'), gone ? 'disconnected' : parts.mode(store));
    show(byId('convergence'), !gone && convergence(state));
    show(byId('gone'), gone && endNotice(store));
    show(
      byId('error'),
      error && [h('span', {}, `⚠ ${error}`), button('Dismiss', () => store.report(undefined))],
    );
    byId('gone').hidden = !gone;
    byId('error').hidden = !error;
    byId<HTMLFieldSetElement>('toolbar').disabled = Boolean(gone);
    show(byId('toolbar'), parts.toolbar(store));
    show(byId('inspector'), parts.inspector(store));
    show(byId('events'), eventList(state.events));
    this.offerChoices(store);
    this.graph.show({
      scene: parts.scene?.(state.scene) ?? state.scene,
      palette: this.palette(),
      selection,
      probe,
    });
    // The button that was pressed may have gone with its panel.
    if (hadFocus && document.activeElement === document.body) byId('inspector').focus();
    this.reveal(selection);
    parts.rendered();
  };

  private offerChoices(store: Store): void {
    const { picker } = this;
    const groups = Object.entries(choices(store));
    const all = groups.flatMap(([, group]) => group);
    const offered = all.map(keyOf).join();
    if (offered === this.offered) return;
    this.offered = offered;
    const option = (selection: Selection): HTMLElement =>
      h('option', { value: keyOf(selection) }, selection.name);
    show(
      picker,
      h('option', { value: '' }, 'Whole network'),
      groups.map(([label, group]) => h('optgroup', { label }, group.map(option))),
    );
    picker.value = keyOf(store.selection);
    picker.onchange = () => {
      this.parts.pick(
        store,
        all.find((one) => keyOf(one) === picker.value),
        false,
      );
      picker.value = keyOf(store.selection);
    };
  }

  /** Brings a new selection to the eye and the ear, once. */
  private reveal(selection: Selection | undefined): void {
    if (selection !== this.shownSelection) {
      this.shownSelection = selection;
      this.picker.value = keyOf(selection);
      byId('inspector').scrollTop = 0;
      show(byId('announcer'), this.picker.value);
      this.pickedCard = null;
    }
    if (this.pickedCard) return;
    this.pickedCard = document.querySelector('.picked');
    this.pickedCard?.querySelector('details')?.setAttribute('open', '');
    this.pickedCard?.scrollIntoView({ block: 'nearest' });
  }
}

function offerTrees(store: Store): void {
  const { trees } = store.state;
  if (!trees) return;
  const select = byId<HTMLSelectElement>('tree');
  const group = (label: string, key: string, numbers: readonly number[]): HTMLElement =>
    h(
      'optgroup',
      { label: `${label}s` },
      numbers.map((number) => h('option', { value: `${key} ${number}` }, `${label} ${number}`)),
    );
  show(
    select,
    h('option', { value: '' }, 'CIST'),
    group('Instance', 'instance', trees.instances),
    group('VLAN', 'vlan', trees.vlans),
  );
  byId('trees').hidden = false;
  select.onchange = () => {
    const [key, number] = select.value.split(' ');
    store.tree = key ? { [key]: Number(number) } : {};
    store.fetchState();
  };
}

// Joins the parts: the feed updates the store, and every change to the store is shown.
import { follow } from './api.js';
import { byId, h, show } from './dom.js';
import { Graph } from './graph.js';
import { choices, inspector, keyOf } from './inspector.js';
import { Player } from './player.js';
import { pingBar } from './probe.js';
import { convergence, eventList, endNotice, legend } from './status.js';
import { type Selection, Store } from './store.js';
import { setUpTheme } from './theme.js';
import { button } from './widgets.js';

/** Counters and ages change with no event to say so. */
const DETAILS_INTERVAL_MS = 1000;

let store: Store | undefined;
let player: Player | undefined;
let shownSelection: Selection | undefined;
let pickedCard: Element | null = null;

const palette = setUpTheme(render);
const picker = byId<HTMLSelectElement>('picker');
const graph = new Graph(byId('graph'), (selection, byPointer) => {
  const first = store?.selection;
  const twoHosts = first?.kind === 'host' && selection?.kind === 'host' && first.name !== selection.name;
  if (twoHosts && byPointer && store?.isLab && !store.gone)
    void store.ping({ from: first.name, to: selection.name });
  else store?.select(selection);
});

function start(first: Store): void {
  const groups = Object.entries(choices(first));
  const option = (selection: Selection): HTMLElement =>
    h('option', { value: keyOf(selection) }, selection.name);
  show(
    picker,
    h('option', { value: '' }, 'Whole network'),
    groups.map(([label, group]) => h('optgroup', { label }, group.map(option))),
  );
  picker.onchange = () =>
    first.select(groups.flatMap(([, group]) => group).find((one) => keyOf(one) === picker.value));
  offerTrees(first);
  if (first.isLab) setInterval(first.refreshDetails, DETAILS_INTERVAL_MS);
  else player = new Player(first, render);
}

function offerTrees(first: Store): void {
  const { trees } = first.state;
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
    first.tree = key ? { [key]: Number(number) } : {};
    if (player) player.refresh();
    else first.fetchState();
  };
}

function render(): void {
  if (!store) return;
  const { state, selection, probe, gone, error } = store;
  const hadFocus = byId('inspector').contains(document.activeElement);
  document.title = `${state.scene.title}${gone ? ' (gone)' : ''} · treeswitch`;
  document.body.classList.toggle('gone', Boolean(gone));
  show(byId('title'), state.scene.title);
  show(byId('mode'), gone ? 'disconnected' : store.isLab ? '● live lab' : 'simulation');
  show(byId('convergence'), !gone && convergence(state));
  show(byId('gone'), gone && endNotice(store));
  show(
    byId('error'),
    error && [h('span', {}, `⚠ ${error}`), button('Dismiss', () => store?.report(undefined))],
  );
  byId('gone').hidden = !gone;
  byId('error').hidden = !error;
  byId<HTMLFieldSetElement>('toolbar').disabled = Boolean(gone);
  show(byId('toolbar'), player ? player.bar() : pingBar(store));
  player?.placeSlider(byId('time'));
  show(byId('inspector'), inspector(store));
  show(byId('events'), eventList(state.events));
  graph.show({ scene: state.scene, palette: palette(), selection, probe });
  // The button that was pressed may have gone with its panel.
  if (hadFocus && document.activeElement === document.body) byId('inspector').focus();
  reveal(selection);
}

/** Brings a new selection to the eye and the ear, once. */
function reveal(selection: Selection | undefined): void {
  if (selection !== shownSelection) {
    shownSelection = selection;
    picker.value = keyOf(selection);
    byId('inspector').scrollTop = 0;
    show(byId('announcer'), picker.value);
    pickedCard = null;
  }
  if (pickedCard) return;
  pickedCard = document.querySelector('.picked');
  pickedCard?.querySelector('details')?.setAttribute('open', '');
  pickedCard?.scrollIntoView({ block: 'nearest' });
}

show(byId('legend'), legend());
byId('zoom-in').onclick = () => graph.zoom(1);
byId('zoom-out').onclick = () => graph.zoom(-1);
byId('zoom-fit').onclick = () => graph.fit();
document.addEventListener('keydown', ({ key }) => {
  if (key !== 'Escape') return;
  if (store?.error) store.report(undefined);
  else if (store?.selection) store.select(undefined);
  else store?.clearProbe();
});

follow(
  (state) => {
    // A simulation's feed always tells of time 0, also when it comes back after a break.
    if (player) return player.refresh();
    if (!store) start((store = new Store(state, render)));
    if (store.tree.instance ?? store.tree.vlan) store.fetchState();
    else store.update(state);
  },
  (ended) => {
    player?.pause();
    if (store) store.lose(ended);
    else show(byId('mode'), 'cannot connect: close this network in other browsers, and reload');
  },
);

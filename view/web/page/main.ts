// The web view: the page, over the server's feed and routes.
import { api, follow } from './api.js';
import { byId, show } from './dom.js';
import { inspector } from './inspector.js';
import { Page } from './page.js';
import { Player } from './player.js';
import { pingBar } from './probe.js';
import type { Store } from './store.js';

/** Counters and ages change with no event to say so. */
const DETAILS_INTERVAL_MS = 1000;

let store: Store | undefined;
let player: Player | undefined;

const page = new Page({
  mode: ({ isLab }) => (isLab ? '● live lab' : 'simulation'),
  toolbar: (store) => (player ? player.bar() : pingBar(store)),
  inspector,
  pick(store, selection, byPointer) {
    const first = store.selection;
    const twoHosts = first?.kind === 'host' && selection?.kind === 'host' && first.name !== selection.name;
    if (twoHosts && byPointer && store.isLab && !store.gone)
      void store.ping({ from: first.name, to: selection.name });
    else store.select(selection);
  },
  rendered: () => player?.placeSlider(byId('time')),
});

follow(
  (state) => {
    // A simulation's feed always tells of time 0, also when it comes back after a break.
    if (player) return player.refresh();
    if (!store) {
      store = page.open(state, api);
      if (store.isLab) setInterval(store.refreshDetails, DETAILS_INTERVAL_MS);
      else player = new Player(store, page.render);
    }
    if (store.tree.instance ?? store.tree.vlan) store.fetchState();
    else store.update(state);
  },
  (ended) => {
    player?.pause();
    if (store) store.lose(ended);
    else show(byId('mode'), 'cannot connect: close this network in other browsers, and reload');
  },
);

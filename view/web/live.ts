// The page over a real lab. Every route is one of the lab's own operations.
import { checkDrawable } from '../draw/index.js';
import { compose } from '../draw/compose.js';
import { layoutOf } from '../draw/layout.js';
import type { LabOperations } from '../lab-operations.js';
import { chosenView, treesIn } from '../tree-choice.js';
import { detailsOf } from './details.js';
import { Feed } from './feed.js';
import { ACTION, checked, HOST_PAIR, SWITCH_QUERY, TREE_QUERY } from './input.js';
import type { PingReport, State, TimelineEvent, TraceReport } from './messages.js';
import { type Routes, serve, type WebOptions, type WebServer } from './server.js';
import { SHOWN_EVENTS, Timeline } from './timeline.js';

export async function serveLab(lab: LabOperations, options: WebOptions = {}): Promise<WebServer> {
  const { topology } = lab.view();
  checkDrawable(topology);
  // The tree may form while the layout is worked out, so the timeline starts first.
  const timeline = new Timeline(lab.view());
  let events: TimelineEvent[] = [];
  let feed: Feed | undefined;
  const unwatch = lab.watch((view) => {
    const fresh = timeline.advance(view);
    if (fresh.length === 0) return;
    events = events.concat(fresh).slice(-SHOWN_EVENTS);
    feed?.changed();
  });

  try {
    const layout = await layoutOf(topology);
    const trees = treesIn(topology);
    const state = (query: unknown = {}): State => {
      const view = lab.view();
      const { convergence } = timeline;
      return {
        timeMs: view.timeMs,
        scene: compose(chosenView(view, checked(TREE_QUERY, query)), layout),
        hosts: topology.hosts,
        events,
        convergence,
        trees,
      };
    };
    feed = new Feed(state);
    const server = await serve({ 'GET /api/state': state, ...routesOf(lab) }, feed, options);
    return { url: server.url, close: () => server.close().finally(unwatch) };
  } catch (error) {
    unwatch();
    throw error;
  }
}

function routesOf(lab: LabOperations): Routes {
  return {
    'GET /api/switch': async (query) => {
      const { name } = checked(SWITCH_QUERY, query);
      return detailsOf(name, await lab.status(name), lab.view().topology, checked(TREE_QUERY, query));
    },
    'POST /api/action': (body) => lab.perform(checked(ACTION, body)),
    'POST /api/ping': (body): Promise<PingReport> => {
      const { from, to } = checked(HOST_PAIR, body);
      return lab.ping(from, to);
    },
    'POST /api/trace': (body): Promise<TraceReport> => {
      const { from, to } = checked(HOST_PAIR, body);
      return lab.trace(from, to);
    },
  };
}

// The page over a real lab. Every route is one of the lab's own operations.
import { checkDrawable } from '../draw/index.js';
import { compose } from '../draw/compose.js';
import { layoutOf } from '../draw/layout.js';
import type { LabOperations } from '../operations.js';
import { detailsOf } from './details.js';
import { Feed } from './feed.js';
import { ACTION, checked, HOST_PAIR, SWITCH_QUERY } from './input.js';
import type { PingReport, State, TimelineEvent, TraceReport } from './messages.js';
import { type Routes, serve, type WebOptions, type WebServer } from './server.js';
import { SHOWN_EVENTS, Timeline } from './timeline.js';

export async function serveLab(lab: LabOperations, options: WebOptions = {}): Promise<WebServer> {
  const { topology } = lab.view();
  checkDrawable(topology);
  const layout = await layoutOf(topology);
  const timeline = new Timeline(lab.view());
  let events: TimelineEvent[] = [];

  const state = (): State => {
    const view = lab.view();
    const { convergence } = timeline;
    return { timeMs: view.timeMs, scene: compose(view, layout), hosts: topology.hosts, events, convergence };
  };
  const routes: Routes = {
    'GET /api/state': state,
    'GET /api/switch': async (query) => {
      const { name } = checked(SWITCH_QUERY, query);
      return detailsOf(name, await lab.status(name), topology);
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

  const feed = new Feed(state);
  const unwatch = lab.watch((view) => {
    const fresh = timeline.advance(view);
    if (fresh.length === 0) return;
    events = events.concat(fresh).slice(-SHOWN_EVENTS);
    feed.changed();
  });
  const server = await serve(routes, feed, options).catch((error: unknown) => {
    unwatch();
    throw error;
  });
  return {
    url: server.url,
    close() {
      unwatch();
      return server.close();
    },
  };
}

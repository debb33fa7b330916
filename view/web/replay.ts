// The page over a simulated run.
import { checkDrawable } from '../draw/index.js';
import { layoutOf } from '../draw/layout.js';
import { Feed } from './feed.js';
import { checked, SWITCH_QUERY, TIME_QUERY, TREE_QUERY } from './input.js';
import { RecordedRun, type Replay } from './recorded-run.js';
import { type Routes, serve, type WebOptions, type WebServer } from './server.js';

export async function serveSimulation(replay: Replay, options: WebOptions = {}): Promise<WebServer> {
  const run = await RecordedRun.record(replay, (topology) => {
    checkDrawable(topology);
    return layoutOf(topology);
  });
  const timeIn = (query: unknown): number => Math.min(checked(TIME_QUERY, query).atMs, run.endMs);
  const routes: Routes = {
    'GET /api/state': (query) => run.stateAt(timeIn(query), checked(TREE_QUERY, query)),
    'GET /api/switch': (query) =>
      run.detailsAt(checked(SWITCH_QUERY, query).name, timeIn(query), checked(TREE_QUERY, query)),
  };
  const opening = await run.stateAt(0);
  return serve(routes, new Feed(() => opening), options);
}

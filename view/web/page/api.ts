// The page's side of the routes. Addresses are relative, so each one carries the token.
import type {
  HostPair,
  PageAction,
  PingReport,
  State,
  SwitchDetails,
  TraceReport,
  TreeChoice,
} from '../messages.js';

async function call<T>(path: string, body?: object): Promise<T> {
  const post = {
    method: 'POST',
    headers: { 'Content-Type': 'application/json' },
    body: JSON.stringify(body),
  };
  const response = await fetch(`api/${path}`, body && post);
  if (!response.ok) throw new Error((await response.text()).trim());
  return (await response.json()) as T;
}

function queryOf(fields: Record<string, string | number | undefined>): string {
  const given = Object.entries(fields).filter(([, value]) => value !== undefined);
  return new URLSearchParams(given.map(([key, value]) => [key, String(value)])).toString();
}

/** What a page asks of its network. */
export interface Backend {
  /** Whether `perform` is there even for a simulated run. */
  readonly editable?: boolean;
  state(atMs: number, tree: TreeChoice): Promise<State>;
  details(name: string, atMs: number, tree: TreeChoice): Promise<SwitchDetails>;
  perform(action: PageAction): Promise<unknown>;
}

export const api = {
  state: (atMs: number, tree: TreeChoice) => call<State>(`state?${queryOf({ atMs, ...tree })}`),
  details: (name: string, atMs: number, tree: TreeChoice) =>
    call<SwitchDetails>(`switch?${queryOf({ name, atMs, ...tree })}`),
  perform: (action: PageAction) => call<object>('action', action),
  ping: (pair: HostPair) => call<PingReport>('ping', pair),
  trace: (pair: HostPair) => call<TraceReport>('trace', pair),
};

type News = { readonly state: State } | { readonly ended: boolean };

/**
 * `onLost` is told whether the server said goodbye. If it did not, the browser keeps trying.
 * A browser makes only six connections to a server, so one tab reads the stream and tells the others.
 */
export function follow(onState: (state: State) => void, onLost: (ended: boolean) => void): void {
  const tabs = new BroadcastChannel(location.pathname);
  let latest: News | undefined;
  let reading = false;

  const show = (news: News): void => {
    latest = news;
    if ('state' in news) onState(news.state);
    else onLost(news.ended);
  };
  tabs.onmessage = ({ data }: MessageEvent<'hello' | { news: News; forNewTabs?: true }>) => {
    if (data === 'hello') {
      if (reading && latest) tabs.postMessage({ news: latest, forNewTabs: true });
    } else if (!data.forNewTabs || !latest) show(data.news);
  };
  tabs.postMessage('hello');

  // The lock passes to the next tab when this one is closed, or has been refused. After the goodbye it stays.
  void navigator.locks.request(tabs.name, async () => {
    if (latest && 'ended' in latest && latest.ended) return;
    reading = true;
    await readEvents((news) => {
      tabs.postMessage({ news });
      show(news);
    });
    reading = false;
  });
}

/** Resolves if the server refuses the stream, since the browser then tries no more. */
function readEvents(onNews: (news: News) => void): Promise<void> {
  return new Promise((resolve) => {
    const source = new EventSource('api/events');
    source.addEventListener('state', ({ data }) => onNews({ state: JSON.parse(data as string) as State }));
    source.addEventListener('error', () => {
      onNews({ ended: false });
      if (source.readyState === EventSource.CLOSED) resolve();
    });
    source.addEventListener('end', () => {
      source.close();
      onNews({ ended: true });
    });
  });
}

/** Runs `task` on request, one at a time. All requests made during a run are met by one more. */
export function oneAtATime(task: () => Promise<void>): () => void {
  let [running, again] = [false, false];
  const request = (): void => {
    again = running;
    if (running) return;
    running = true;
    void task().finally(() => {
      running = false;
      if (again) request();
    });
  };
  return request;
}

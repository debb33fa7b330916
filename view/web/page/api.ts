// The page's side of the routes. Addresses are relative, so each one carries the token.
import type { HostPair, PageAction, PingReport, State, SwitchDetails, TraceReport } from '../messages.js';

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

export const api = {
  state: (atMs: number) => call<State>(`state?atMs=${atMs}`),
  details: (name: string, atMs: number) =>
    call<SwitchDetails>(`switch?name=${encodeURIComponent(name)}&atMs=${atMs}`),
  perform: (action: PageAction) => call<object>('action', action),
  ping: (pair: HostPair) => call<PingReport>('ping', pair),
  trace: (pair: HostPair) => call<TraceReport>('trace', pair),
};

/** `onLost` is told whether the server said goodbye. If it did not, the browser keeps trying. */
export function follow(onState: (state: State) => void, onLost: (ended: boolean) => void): void {
  const source = new EventSource('api/events');
  source.addEventListener('state', ({ data }) => onState(JSON.parse(data as string) as State));
  source.addEventListener('error', () => onLost(false));
  source.addEventListener('end', () => {
    source.close();
    onLost(true);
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

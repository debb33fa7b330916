// What surrounds the graph and only tells: the verdict on the tree, the timeline and the legend.
import { PORT_KEY, WIRE_KEY } from '../../draw/styles.js';
import type { State, TimelineEvent } from '../messages.js';
import { type Child, h } from './dom.js';
import type { Store } from './store.js';
import { badge, clock, duration } from './widgets.js';

export function convergence({ convergence: { settled, loop, tookMs }, scene }: State): Child {
  if (loop) return h('b', { class: 'bad' }, '⚠ The forwarding ports form a loop');
  if (scene.nodes.every(({ look }) => look !== 'root' && look !== 'switch')) {
    return h('b', { class: 'busy' }, '○ No controller is running');
  }
  const took = tookMs !== undefined && duration(tookMs);
  if (settled) return [h('b', { class: 'good' }, '✓ Converged'), took && ` in ${took}`];
  return [h('b', { class: 'busy' }, '◌ Converging…'), took && ` the last took ${took}`];
}

export function eventList(events: readonly TimelineEvent[]): Child {
  if (events.length === 0) return h('li', { class: 'quiet' }, 'Nothing has changed yet.');
  return events
    .toReversed()
    .map(({ id, timeMs, kind, subject, text }) =>
      h(
        'li',
        { class: kind, 'data-key': id },
        h('time', {}, clock(timeMs)),
        h('span', {}, h('b', {}, subject), ` ${text}`),
      ),
    );
}

export function legend(): Child {
  return [
    WIRE_KEY.map(([look, words]) => h('li', {}, h('span', { class: `wire ${look}` }), words)),
    PORT_KEY.map(([look, letter, words]) => h('li', {}, badge({ look, letter }), words)),
  ];
}

export function endNotice({ gone, isLab }: Store): Child {
  const what = isLab ? 'lab' : 'simulation';
  return [
    h('b', {}, gone === 'ended' ? `The ${what} has ended.` : `The ${what} is not answering.`),
    ' This is its last known state. ',
    gone === 'ended' ? 'Start it again' : 'If it has stopped, start it again',
    ' with --web, and open the new address.',
  ];
}

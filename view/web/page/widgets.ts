// Small pieces that the panels share.
import type { ScenePort } from '../../draw/scene.js';
import { type Child, h } from './dom.js';

export function button(label: Child, onclick: () => void, kind = '', name?: string): HTMLElement {
  return h('button', { type: 'button', class: kind, onclick, 'aria-label': name }, label);
}

export function facts(rows: readonly (readonly [string, Child])[]): HTMLElement {
  return h(
    'dl',
    {},
    rows.map(([name, value]) => [h('dt', {}, name), h('dd', {}, value)]),
  );
}

export function table(head: readonly string[], rows: readonly (readonly Child[])[]): HTMLElement {
  return h(
    'table',
    {},
    h(
      'thead',
      {},
      h(
        'tr',
        {},
        head.map((name) => h('th', { scope: 'col' }, name)),
      ),
    ),
    h(
      'tbody',
      {},
      rows.map((row) =>
        h(
          'tr',
          {},
          row.map((cell) => h('td', {}, cell)),
        ),
      ),
    ),
  );
}

export function options(names: readonly string[], chosen?: string): HTMLElement[] {
  return names.map((name) => h('option', { value: name, selected: name === chosen }, name));
}

export function badge({ look, letter }: Pick<ScenePort, 'look' | 'letter'>): HTMLElement {
  return h('span', { class: `badge ${look}`, 'aria-hidden': 'true' }, letter);
}

export function roleAndState({ role, state }: Pick<ScenePort, 'role' | 'state'>): string {
  return state === 'disabled' ? state : `${role === 'disabled' ? 'no role' : role}, ${state}`;
}

export function duration(ms: number): string {
  if (ms < 1) return 'under 1 ms';
  return ms < 999.5 ? `${Math.round(ms)} ms` : `${(ms / 1000).toFixed(1)} s`;
}

export function clock(ms: number): string {
  return `${(ms / 1000).toFixed(3)} s`;
}

export function plural(count: number, one: string, many = `${one}s`): string {
  return `${count.toLocaleString('en')} ${count === 1 ? one : many}`;
}

/** An address, or a name such as `eth1`, keeps its case. */
export function sentence(text: string): string {
  return `${text.replace(/^[a-z](?=[a-z]* )/, (letter) => letter.toUpperCase())}.`;
}

// Pinging between two hosts, and the way that the frame takes.
import type { HostPair, TraceReport } from '../messages.js';
import { type Child, h } from './dom.js';
import type { Probe, Store } from './store.js';
import { button, options, plural, sentence } from './widgets.js';

export function pingBar(store: Store): Child {
  const { probe } = store;
  const names = store.state.hosts.map(({ name }) => name);
  if (names.length < 2)
    return h('span', { class: 'quiet' }, 'This network has no two hosts to ping between.');
  const onsubmit = (event: SubmitEvent): void => {
    event.preventDefault();
    const form = event.target as HTMLFormElement;
    const valueOf = (end: keyof HostPair): string => new FormData(form).get(end) as string;
    void store.ping({ from: valueOf('from'), to: valueOf('to') });
    form.reset();
  };
  return [
    h(
      'form',
      { onsubmit },
      h('label', {}, 'From', h('select', { name: 'from' }, options(names, probe?.from ?? names[0]))),
      h('label', {}, 'To', h('select', { name: 'to' }, options(names, probe?.to ?? names.at(-1)))),
      h('button', { class: 'primary' }, 'Ping and trace'),
    ),
    h('output', { id: 'ping' }, probe && verdict(probe)),
    probe && button('Clear path', () => store.clearProbe()),
  ];
}

function verdict({ ping }: Probe): Child {
  if (!ping) return 'Pinging…';
  const { sent, replies, duplicates, roundTripMs, isolation } = ping;
  if (replies === 0) return h('b', { class: 'bad' }, isolation ? '✕ Kept apart by design' : '✕ No reply');
  return [
    h('b', { class: 'good' }, `✓ ${replies} of ${sent} answered`),
    roundTripMs !== undefined && ` in ${roundTripMs.toFixed(2)} ms`,
    duplicates > 0 && h('b', { class: 'bad' }, ` with ${plural(duplicates, 'duplicate')}`),
  ];
}

export function pathPanel(store: Store, { from, to, ping, trace }: Probe): Child {
  const title = h('h2', {}, `${from} → ${to}`);
  if (!trace) return [title, h('p', { class: 'quiet' }, 'Tracing…')];
  const { hops, drop } = trace;
  return [
    title,
    drop
      ? h('p', { class: 'bad' }, h('b', {}, `✕ Dropped at ${drop.node} ${drop.port}: `), drop.reason)
      : h(
          'p',
          { class: 'good' },
          h('b', {}, `✓ Arrives through ${plural(hops.length, 'switch', 'switches')}`),
        ),
    ping?.isolation && h('p', {}, `Kept apart by design: ${ping.isolation}.`),
    h(
      'ol',
      { class: 'hops' },
      hops.map((hop) => hopItem(store, hop)),
    ),
    h('p', { class: 'quiet' }, 'The path is traced again whenever the tree changes.'),
  ];
}

function hopItem(store: Store, hop: TraceReport['hops'][number]): HTMLElement {
  const { ingress, egress, tag, explanation } = hop;
  const tagged = tag ? `tag 0x${tag.tpid.toString(16)}, VLAN ${tag.vlan}` : 'untagged';
  return h(
    'li',
    {},
    button(hop.switch, () => store.select({ kind: 'switch', name: hop.switch }), 'link'),
    ` in ${ingress} (${tagged})${egress ? `, out ${egress}` : ''}`,
    h('span', { class: 'reason' }, sentence(explanation)),
  );
}

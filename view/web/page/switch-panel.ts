// One switch: its settings, each port with the reason for its role, its rules and the MAC table.
import { type PortRole, PROTOCOL_NAMES, type ProtocolName } from '../../../proto/model.js';
import type { PageAction, PortDetails, SwitchDetails } from '../messages.js';
import { type Child, h } from './dom.js';
import type { Store } from './store.js';
import { badge, button, duration, facts, options, plural, roleAndState, sentence, table } from './widgets.js';

const ROLES: Record<PortRole, string> = {
  root: "This switch's best way to the root.",
  designated: 'The best way to the root for all else on this link.',
  alternate: 'A spare way to the root, blocked to avoid a loop.',
  backup: 'Another port of this switch serves this link already.',
  master: "The way out of the region, for this instance's VLANs.",
  disabled: 'Takes no part in the tree.',
};

export function switchPanel(store: Store, name: string): Child {
  const { details } = store;
  const look = store.state.scene.nodes.find((node) => node.name === name && node.look !== 'hub')?.look;
  const title = h('h2', {}, name, look === 'root' && h('span', { class: 'pill root' }, '★ root'));
  if (look === 'stopped') {
    const start = (): void => void store.perform({ type: 'switch', switch: name, running: true });
    return [
      title,
      h('p', {}, 'This switch is stopped.'),
      controls(store, 'start', button('Start switch', start, 'primary')),
    ];
  }
  if (typeof details !== 'object') return [title, h('p', { class: 'quiet' }, details ?? 'Loading…')];
  return [
    title,
    facts([
      ...(details.instance ? [['Instance', details.instance] as const] : []),
      ['Bridge ID', h('code', {}, details.bridgeId)],
      ['Root', details.root ? h('code', {}, details.root.bridge) : 'unknown'],
      ['Root path cost', details.root?.cost ?? 'unknown'],
      [
        'Controller',
        details.controllerAttached
          ? [details.app, details.protocol].filter(Boolean).join(' on ')
          : h('b', { class: 'bad' }, 'not running'),
      ],
    ]),
    controls(store, 'switch', switchControls(store, details)),
    h('h3', {}, 'Ports'),
    // The ports that shape the tree come before those that face hosts.
    details.ports
      .toSorted((a, b) => Number(b.trunk) - Number(a.trunk))
      .map((port) => portCard(store, details, port)),
    details.ruleCount > 0 && ruleList(details),
    h('h3', {}, `MAC table (${details.macCount.toLocaleString('en')})`),
    macTable(details),
  ];
}

/** Changes are for a playground, or a lab that is still there. */
export function controls(store: Store, key: string, ...children: Child[]): Child {
  return (
    store.editable && h('fieldset', { class: 'controls', 'data-key': key, disabled: !!store.gone }, children)
  );
}

function switchControls(
  store: Store,
  { name, instance, priority, protocol, controllerAttached }: SwitchDetails,
): Child {
  const toggle = (type: 'controller' | 'switch', running: boolean): HTMLElement =>
    button(
      `${running ? 'Start' : 'Stop'} ${type}`,
      () => void store.perform({ type, switch: name, running }),
    );
  const number = h('input', {
    name: 'value',
    type: 'number',
    min: 0,
    max: 65535,
    step: instance ? 4096 : 1,
    required: true,
    value: priority,
  });
  const choice = h('select', { name: 'value' }, options(PROTOCOL_NAMES, protocol));
  return [
    setting(store, 'Priority', number, 'Set', (value) => ({
      ...(instance ? { type: 'instance', instance } : { type: 'priority' }),
      switch: name,
      priority: Number(value),
    })),
    toggle('switch', false),
    setting(store, 'Protocol', choice, 'Swap', (value) => ({
      type: 'swap',
      switch: name,
      protocol: value as ProtocolName,
    })),
    toggle('controller', !controllerAttached),
  ];
}

function setting(
  store: Store,
  label: string,
  field: HTMLElement,
  verb: string,
  actionFor: (value: string) => PageAction,
): HTMLElement {
  const onsubmit = (event: SubmitEvent): void => {
    event.preventDefault();
    const form = event.target as HTMLFormElement;
    // Once it is reset, the field follows the switch's real value again.
    void store.perform(actionFor(new FormData(form).get('value') as string)).then(() => form.reset());
  };
  return h('form', { onsubmit }, h('label', {}, label, field), h('button', {}, verb));
}

function portCard(store: Store, { name: owner, instance }: SwitchDetails, port: PortDetails): HTMLElement {
  const { name, counters, lastBpdu } = port;
  const wire = store.state.scene.wires.find(({ ports }) =>
    ports.some((end) => end.switch === owner && end.name === name),
  );
  const shown = wire?.ports.find((end) => end.switch === owner && end.name === name);
  const dropped = port.drops.reduce((sum, { count }) => sum + count, 0);
  const cost = h('input', {
    name: 'value',
    type: 'number',
    min: 1,
    max: 200_000_000,
    required: true,
    value: port.cost,
  });
  const traits = [
    `port ${port.number}`,
    port.trunk ? `trunk ${port.vlans}` : `VLAN ${port.vlans}`,
    `cost ${port.cost ?? 'default'}`,
    ...(port.edge ? ['edge'] : []),
    ...(port.rulesOnly ? ["open for the controller's rules"] : []),
    ...(port.enabled ? [] : ['shut down']),
  ];
  const toggle = (): void =>
    void store.perform({ type: 'port', switch: owner, port: name, up: !port.enabled });
  return h(
    'article',
    {
      class: store.selection?.port === name ? 'card picked' : 'card',
      'data-key': name,
      'aria-label': `Port ${name}`,
    },
    h('h4', {}, shown && badge(shown), name, h('span', { class: 'role' }, roleAndState(port))),
    h(
      'p',
      { class: 'quiet' },
      traits.join(' · '),
      wire && [
        ' · ',
        button(`link ${wire.link}`, () => store.select({ kind: 'link', name: wire.link }), 'link'),
      ],
    ),
    h('p', {}, ROLES[port.role], !!port.reason && h('span', { class: 'reason' }, sentence(port.reason))),
    !!port.problem && h('p', { class: 'bad' }, `⚠ ${port.problem}`),
    h(
      'details',
      {},
      h(
        'summary',
        {},
        `Last BPDU, counters${store.editable ? ', settings' : ''}`,
        dropped > 0 && ` · ${plural(dropped, 'drop')}`,
      ),
      lastBpdu
        ? [
            h('p', {}, `Heard ${duration(lastBpdu.ageMs)} ago: `, h('code', {}, lastBpdu.summary)),
            facts(lastBpdu.fields),
          ]
        : h('p', { class: 'quiet' }, 'No BPDU has been heard here.'),
      table(
        ['', 'Frames', 'Bytes', 'Control'],
        [
          [
            'In',
            ...[counters.rxFrames, counters.rxBytes, counters.rxControl].map((n) => n.toLocaleString('en')),
          ],
          [
            'Out',
            ...[counters.txFrames, counters.txBytes, counters.txControl].map((n) => n.toLocaleString('en')),
          ],
        ],
      ),
      dropped > 0 &&
        h(
          'div',
          {},
          table(
            ['Dropped', 'Reason'],
            port.drops.map(({ count, reason, meaning }) => [
              count.toLocaleString('en'),
              [h('code', {}, reason), `: ${meaning}`],
            ]),
          ),
        ),
      controls(
        store,
        'port',
        setting(store, 'Cost', cost, 'Set', (value) => ({
          ...(instance ? { type: 'instance', instance } : { type: 'cost' }),
          switch: owner,
          port: name,
          cost: Number(value),
        })),
        button(port.enabled ? 'Shut down' : 'Enable', toggle),
      ),
    ),
  );
}

function ruleList({ rules, ruleCount }: SwitchDetails): Child {
  const rows = rules.map(({ name, owner, priority, match, action, frames }) => [
    priority,
    [h('b', {}, name), ` (${owner})`, h('br', {}), h('code', {}, `${match} action=${action}`.trim())],
    frames.toLocaleString('en'),
  ]);
  return [
    h('h3', {}, `Rules (${ruleCount.toLocaleString('en')})`),
    h(
      'p',
      { class: 'quiet' },
      'The first rule that matches a frame decides. With none, it is switched as usual.',
    ),
    table(['Priority', 'Rule', 'Frames'], rows),
    ruleCount > rules.length && h('p', { class: 'quiet' }, `Only the oldest ${rules.length} are shown.`),
  ];
}

function macTable({ macTable: entries, macCount }: SwitchDetails): Child {
  if (entries.length === 0)
    return h('p', { class: 'quiet' }, 'Nothing is learned yet. Switches learn from frames that hosts send.');
  const rows = entries.map(({ vlan, mac, host, port, ageMs }) => [
    vlan,
    h('code', {}, mac),
    host,
    port,
    `${Math.floor(ageMs / 1000)} s`,
  ]);
  return [
    table(['VLAN', 'Address', 'Host', 'Port', 'Age'], rows),
    macCount > entries.length && h('p', { class: 'quiet' }, `Only the first ${entries.length} are shown.`),
  ];
}

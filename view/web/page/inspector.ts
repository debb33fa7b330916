// The side panel: whatever is selected, or else the traced path, or else the network as a whole.
import { STATE_KEY } from '../../draw/styles.js';
import type { SceneWire, WireLook } from '../../draw/scene.js';
import { type Child, h } from './dom.js';
import { targetOf } from './elements.js';
import { pathPanel } from './probe.js';
import type { Selection, Store } from './store.js';
import { controls, switchPanel } from './switch-panel.js';
import { badge, button, facts, plural, roleAndState, table } from './widgets.js';

const LINK_LOOKS: Record<WireLook, string> = {
  active: 'In the tree: frames cross it.',
  waiting: 'Not forwarding yet: a port is waiting, or has no role.',
  blocked: 'Blocked: it is a spare, and only control frames cross it.',
  down: 'Down: a port has no carrier, or is shut down.',
  cut: 'Cut: nothing crosses it.',
};

export function keyOf(selection: Selection | undefined): string {
  return selection ? `${selection.kind} ${selection.name}` : '';
}

export function inspector(store: Store): HTMLElement {
  const { selection, probe } = store;
  const panels = { switch: switchPanel, link: linkPanel, host: hostPanel };
  const content = selection
    ? panels[selection.kind](store, selection.name)
    : probe
      ? pathPanel(store, probe)
      : overview(store);
  return h('div', { 'data-key': keyOf(selection) }, content);
}

/** All that can be selected, for the list that keyboards and screen readers use. */
export function choices({ state: { scene } }: Store): Record<string, Selection[]> {
  const nodes = scene.nodes.map(targetOf);
  const links = new Set(
    scene.wires.toSorted((a, b) => Number(a.toHost) - Number(b.toHost)).map(({ link }) => link),
  );
  return {
    Switches: nodes.filter(({ kind }) => kind === 'switch'),
    Links: Array.from(links, (name) => ({ kind: 'link', name })),
    Hosts: nodes.filter(({ kind }) => kind === 'host'),
  };
}

function linkTo(store: Store, selection: Selection): HTMLElement {
  return button(selection.name, () => store.select(selection), 'link');
}

export function summary(store: Store): Child {
  const { scene, hosts, convergence } = store.state;
  const switches = scene.nodes.filter((node) => targetOf(node).kind === 'switch');
  const list = (selections: Selection[]): Child =>
    selections.length === 0
      ? 'none'
      : selections.map((one, index) => [index > 0 && ', ', linkTo(store, one)]);
  const links = (...looks: WireLook[]): Child => {
    const names = new Set(scene.wires.filter(({ look }) => looks.includes(look)).map(({ link }) => link));
    return list(Array.from(names, (name) => ({ kind: 'link', name })));
  };
  const vlans = new Set(scene.nodes.flatMap(({ vlan }) => vlan || []));
  return [
    h('h2', {}, `${plural(switches.length, 'switch', 'switches')}, ${plural(hosts.length, 'host')}`),
    facts([
      ['Root', list(switches.filter(({ look }) => look === 'root').map(targetOf))],
      ['Blocked', links('blocked')],
      ['Down or cut', links('down', 'cut')],
      ["Hosts' VLANs", [...vlans].sort((a, b) => a - b).join(', ') || 'none'],
    ]),
    convergence.fault && h('p', {}, h('b', { class: 'busy' }, 'Not settled: '), `${convergence.fault}.`),
  ];
}

function overview(store: Store): Child {
  return [
    summary(store),
    h('h3', {}, 'Try this'),
    h(
      'ul',
      { class: 'hints' },
      h('li', {}, 'Click a switch to see why each port has its role.'),
      store.isLab
        ? [
            h('li', {}, 'Click a link of the tree, cut it, and watch a spare take over.'),
            h('li', {}, 'Click two hosts to ping and light up the path.'),
          ]
        : h('li', {}, 'Play the run, or step from one change to the next.'),
    ),
    h('p', { class: 'quiet' }, `Close up, a port shows its name, role, state and cost. ${STATE_KEY}.`),
  ];
}

function linkPanel(store: Store, name: string): Child {
  const wires = store.state.scene.wires.filter(({ link }) => link === name);
  const isHub = store.state.scene.nodes.some((node) => node.look === 'hub' && node.name === name);
  const cut = wires[0]?.look === 'cut';
  const toggle = (): void => void store.perform({ type: 'link', link: name, up: cut });
  return [
    h('h2', {}, name, h('span', { class: 'pill' }, isHub ? 'hub' : 'link')),
    h(
      'p',
      {},
      isHub && !cut
        ? 'A shared segment: every end hears every frame.'
        : wires[0] && LINK_LOOKS[wires[0].look],
    ),
    controls(store, 'link', button(cut ? 'Restore link' : 'Cut link', toggle, cut ? 'primary' : 'danger')),
    h('h3', {}, 'Ends'),
    table(
      ['Node', 'Port', 'Role and state'],
      wires.flatMap((wire) => endsOf(store, wire)),
    ),
  ];
}

function endsOf(store: Store, { from, to, ports }: SceneWire): Child[][] {
  const hosts = store.state.scene.nodes.filter(
    ({ id, look }) => look === 'host' && (id === from || id === to),
  );
  return [
    ...ports.map((port) => [
      linkTo(store, { kind: 'switch', name: port.switch, port: port.name }),
      port.name,
      [badge(port), ' ', roleAndState(port)],
    ]),
    ...hosts.map((host) => [linkTo(store, targetOf(host)), '', 'host']),
  ];
}

function hostPanel(store: Store, name: string): Child {
  const { scene, hosts } = store.state;
  const { ip, mac } = hosts.find((host) => host.name === name)!;
  const { id, vlan } = scene.nodes.find((node) => node.look === 'host' && node.name === name)!;
  const wire = scene.wires.find(({ from, to }) => from === id || to === id);
  return [
    h('h2', {}, name, h('span', { class: 'pill' }, 'host')),
    facts([
      ['IP address', h('code', {}, ip)],
      ['MAC address', h('code', {}, mac)],
      ['VLAN', vlan || 'none'],
      ['Link', wire ? linkTo(store, { kind: 'link', name: wire.link }) : 'none'],
    ]),
    store.isLab && h('p', {}, 'Click a second host to ping it from here.'),
  ];
}

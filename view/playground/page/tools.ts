// The playground's own controls: the bar that edits the network, and what it adds to the side panel.
import { PROTOCOL_NAMES, type ProtocolName } from '../../../proto/model.js';
import { type Child, h } from '../../web/page/dom.js';
import { inspector, summary } from '../../web/page/inspector.js';
import { button, options } from '../../web/page/widgets.js';
import { addHost, addLink, addSwitch, removeLink, removeNode, withProtocolEverywhere } from '../edits.js';
import type { Editor } from './editor.js';
import { frameList, framePanel } from './frames.js';
import { quizPanel } from './quiz-panel.js';

const LISTED_FRAMES = 8;

export function editBar(editor: Editor): Child {
  const { store, quiz, awaited } = editor;
  const end = h(
    'div',
    { class: 'row end' },
    button(quiz ? 'Leave quiz' : 'Quiz', () => editor.toggleQuiz()),
    button('Save YAML', () => editor.save()),
  );
  if (quiz) return [h('b', {}, 'Which role does each port get?'), end];
  if (awaited)
    return [
      h('b', { class: 'prompt', role: 'status' }, awaited.prompt),
      button('Cancel', () => ask(editor, undefined)),
    ];

  const { selection } = store;
  /** The selected switch, or else the next one that is clicked. */
  const withSwitch = (prompt: string, use: (name: string) => void): void =>
    selection?.kind === 'switch' ? use(selection.name) : ask(editor, { prompt, use });
  const host = (): void =>
    withSwitch('Click the switch for the new host.', (name) =>
      editor.edit((topology) => addHost(topology, name)),
    );
  const link = (): void =>
    withSwitch('Click the first switch to link.', (a) =>
      ask(editor, {
        prompt: `Click the switch to link ${a} to.`,
        use: (b) => editor.edit((topology) => addLink(topology, a, b)),
      }),
    );
  const remove = (): void =>
    editor.edit((topology) =>
      (selection!.kind === 'link' ? removeLink : removeNode)(topology, selection!.name),
    );
  return [
    h(
      'div',
      { class: 'group', role: 'group', 'aria-label': 'Add' },
      button('+ Switch', () => editor.edit(addSwitch), '', 'Add a switch'),
      button('+ Host', host, '', 'Add a host'),
      button('+ Link', link, '', 'Add a link'),
    ),
    h(
      'div',
      { class: 'group' },
      h(
        'button',
        { type: 'button', disabled: !selection, onclick: remove, title: 'Remove what is selected' },
        'Remove',
      ),
      h('button', { type: 'button', disabled: !editor.canUndo, onclick: () => editor.undo() }, 'Undo'),
    ),
    protocolChoice(editor),
    end,
  ];
}

export function ask(editor: Editor, awaited: Editor['awaited']): void {
  editor.awaited = awaited;
  editor.store.select(undefined);
}

function protocolChoice(editor: Editor): Child {
  const used = new Set(editor.playground.topology.switches.map(({ config }) => config.protocol));
  const chosen = used.size === 1 ? [...used][0] : undefined;
  const oninput = ({ target }: Event): void => {
    const protocol = (target as HTMLSelectElement).value as ProtocolName;
    editor.edit((topology) => withProtocolEverywhere(topology, protocol));
  };
  return h(
    'label',
    {},
    'Protocol',
    h(
      'select',
      { 'aria-label': 'Protocol of every switch', oninput },
      !chosen && h('option', { selected: true, disabled: true, 'data-key': 'mixed' }, 'mixed'),
      options(PROTOCOL_NAMES, chosen),
    ),
  );
}

export function sidePanel(editor: Editor, changed: () => void): Child {
  const { store, quiz, opened, playground, player } = editor;
  const { selection } = store;
  if (quiz) return h('div', { 'data-key': `quiz ${Boolean(quiz.mistakes)}` }, quizPanel(quiz, changed));
  if (opened)
    return h(
      'div',
      { 'data-key': 'frame' },
      framePanel(opened, playground.topology, () => editor.open(undefined)),
    );
  if (!selection) return h('div', { 'data-key': 'network' }, summary(store), sendForm(editor), hints());
  const latest =
    selection.kind === 'link'
      ? playground.flights.latestOn(selection.name, player.timeMs, LISTED_FRAMES)
      : [];
  return [
    inspector(store),
    selection.kind === 'host' && sendForm(editor, selection.name),
    latest.length > 0 && [h('h3', {}, 'Latest frames'), frameList(latest, editor.open)],
  ];
}

function sendForm(editor: Editor, sender?: string): Child {
  const names = editor.store.state.hosts.map(({ name }) => name);
  const onsubmit = (event: SubmitEvent): void => {
    event.preventDefault();
    const data = new FormData(event.target as HTMLFormElement);
    editor.send(sender ?? (data.get('from') as string), data.get('to') as string);
  };
  const targets = [...names.filter((name) => name !== sender), 'broadcast'];
  return (
    names.length > 0 && [
      h('h3', {}, 'Send a frame'),
      h(
        'form',
        { class: 'row', onsubmit },
        !sender && h('label', {}, 'From', h('select', { name: 'from' }, options(names))),
        h('label', {}, 'To', h('select', { name: 'to' }, options(targets, 'broadcast'))),
        h('button', { class: 'primary' }, 'Send'),
      ),
    ]
  );
}

function hints(): Child {
  const lines = [
    'Press Play to watch the tree form. Time slows down while a frame with news is on a link.',
    'Step, and click a BPDU to read its fields.',
    'Click a switch to see why each port has its role, or to change its priority and costs.',
    'Click a link of the tree, cut it, and watch a spare take over.',
    'Take the quiz: guess every role, and have your mistakes explained.',
  ];
  return [
    h('h3', {}, 'Try this'),
    h(
      'ul',
      { class: 'hints' },
      lines.map((line) => h('li', {}, line)),
    ),
  ];
}

// The playground: the web view's page, over a simulator that runs in the browser.
import { messageOf } from '../../../base/error.js';
import { byId, h, show } from '../../web/page/dom.js';
import { Page } from '../../web/page/page.js';
import type { Embedded } from '../html.js';
import { Playground } from '../playground.js';
import { Editor } from './editor.js';
import { movingFrames } from './frames.js';
import { ask, editBar, sidePanel } from './tools.js';

/** How long a repeated BPDU is seen for, at normal speed. */
const REPEAT_MS = 600;

let editor: Editor | undefined;

const [editing, frames] = [h('div', { id: 'editing', class: 'bar' }), h('div', { id: 'frames' })];
show(byId('mode'), 'starting');
byId('toolbar').before(editing);
byId('graph').after(frames);

const page: Page = new Page({
  mode: () => (editor?.quiz ? 'quiz' : 'playground'),
  toolbar: () => editor?.player.bar(),
  inspector: () => editor && sidePanel(editor, page.render),
  scene: (scene) => editor?.quiz?.picture(scene) ?? scene,
  pick(store, selection) {
    if (!editor) return;
    const { quiz, awaited } = editor;
    editor.opened = undefined;
    if (quiz && selection) quiz.cycle(selection.name, selection.port);
    if (quiz) page.render();
    else if (!awaited) store.select(selection);
    else if (selection?.kind === 'switch') awaited.use(selection.name);
  },
  rendered() {
    if (!editor) return;
    document.body.classList.toggle('quiz', Boolean(editor.quiz));
    editor.player.placeSlider(byId('time'));
    show(editing, editBar(editor));
    showFrames();
  },
});

function showFrames(): void {
  if (!editor) return;
  const { playground, player, store, quiz } = editor;
  const moving = quiz ? [] : playground.flights.at(player.timeMs, player.playing ? REPEAT_MS : 0);
  frames.classList.toggle('playing', player.playing);
  show(
    frames,
    movingFrames(moving, store.state.scene, (point) => page.graph.toScreen(point), editor.open),
  );
}

page.graph.onMove(showFrames);
document.addEventListener('keydown', ({ key }) => {
  if (key === 'Escape' && editor?.awaited) ask(editor, undefined);
  else if (key === 'Escape' && editor?.opened) editor.open(undefined);
});

try {
  const { topology, seed } = JSON.parse(byId('network').textContent) as Embedded;
  const playground = await Playground.open(topology, seed);
  const { endMs } = playground.run;
  editor = new Editor(playground, await playground.stateAt(endMs, {}), page);
  editor.player.seek(endMs);
} catch (error) {
  show(byId('mode'), `cannot start: ${messageOf(error)}`);
}

// The quiz in the side panel: a choice for each port, and then a card for each mistake.
import { type Comparison, remarkOn } from '../../../topology/explain/why.js';
import { type Child, h } from '../../web/page/dom.js';
import { button, options, plural, sentence, table } from '../../web/page/widgets.js';
import { type Guess, GUESSES, type Mistake, type Question, type Quiz } from '../quiz.js';

export function quizPanel(quiz: Quiz, changed: () => void): Child {
  const { questions, mistakes } = quiz;
  if (questions.length === 0) {
    return [
      h('h2', {}, 'Nothing to guess'),
      h('p', {}, 'A quiz needs linked switches that run a spanning tree.'),
    ];
  }
  if (mistakes) {
    const again = (): void => {
      for (const { question } of mistakes) question.guess = undefined;
      quiz.mistakes = undefined;
      changed();
    };
    const score = `${questions.length - mistakes.length} of ${questions.length} right`;
    return [
      h(
        'h2',
        { class: mistakes.length === 0 && 'good' },
        score,
        mistakes.length > 0 && button('Try again', again, 'end'),
      ),
      mistakes.length === 0 && h('p', {}, 'Leave the quiz, change a priority or a cost, and come back.'),
      mistakes.map(mistakeCard),
    ];
  }
  const check = (): void => {
    quiz.check();
    changed();
  };
  const left = questions.filter(({ guess }) => !guess).length;
  return [
    h('h2', {}, 'Guess the roles', button('Check', check, 'primary end')),
    h(
      'p',
      {},
      'Click a port in the picture to give it the next role, or choose below. ',
      h('b', {}, `${plural(left, 'port')} to go.`),
    ),
    h(
      'p',
      { class: 'quiet' },
      "Lower wins: root ID, then root path cost, then the sender's bridge ID, then its port ID.",
    ),
    Array.from(quiz.view.statuses, ([name, { bridge }]) => {
      const own = questions.filter(({ node }) => node === name);
      return (
        own.length > 0 &&
        h(
          'article',
          { class: 'card' },
          h('h4', {}, name, h('span', { class: 'role' }, `priority ${bridge.priority}`)),
          h('p', { class: 'quiet' }, 'Bridge ID ', h('code', {}, bridge.id)),
          table(
            ['Port', 'Port ID', 'Cost', 'Role'],
            own.map((question) => questionRow(question, changed)),
          ),
        )
      );
    }),
  ];
}

function questionRow(question: Question, changed: () => void): Child[] {
  const { node, port, portId, cost, guess } = question;
  const oninput = ({ target }: Event): void => {
    const { value } = target as HTMLSelectElement;
    question.guess = value === '?' ? undefined : (value as Guess);
    changed();
  };
  const choice = h(
    'select',
    { 'aria-label': `Role of ${node}:${port}`, oninput },
    options(['?', ...GUESSES], guess ?? '?'),
  );
  return [port, h('code', {}, portId), cost, choice];
}

function mistakeCard({ question: { node, port, answer, guess }, lesson, why }: Mistake): HTMLElement {
  const remark = remarkOn(why);
  return h(
    'article',
    { class: 'card' },
    h(
      'h4',
      {},
      `${node}:${port}`,
      h('span', { class: 'role bad' }, guess ? `${answer}, not ${guess}` : answer),
    ),
    h('p', {}, lesson),
    why.comparisons.map(comparisonTable),
    remark && h('p', {}, remark, !!why.reason && h('span', { class: 'reason' }, sentence(why.reason))),
  );
}

function comparisonTable({ question, winner, loser, fields, decidedBy }: Comparison): HTMLElement {
  const rows = fields.map((field) =>
    [field.name, field.winner, field.loser].map((text) =>
      field.name === decidedBy ? h('mark', {}, text) : text,
    ),
  );
  return h(
    'div',
    { class: 'comparison' },
    h('p', {}, h('b', {}, question), ` The lower ${decidedBy} decides.`),
    table(['', `✓ ${winner}`, loser], rows),
  );
}

// Guessing the roles of a settled network: what is asked, the picture without the answers, and the marks.
import type { PortRole } from '../../proto/model.js';
import type { Endpoint } from '../../topology/model.js';
import type { NetworkView } from '../../topology/network-view.js';
import { TopologyIndex } from '../../topology/topology-index.js';
import { portCost } from '../../topology/tree.js';
import { Explainer, type Why } from '../../topology/explain/why.js';
import { formatPortId } from '../../wire/vector.js';
import { LETTERS, shortCost, wireLookOf } from '../draw/compose.js';
import type { PortLook, Scene, SceneNode, ScenePort } from '../draw/scene.js';

const LOOKS = { root: 'root', designated: 'forwarding', alternate: 'blocked', backup: 'blocked' } as const;

export type Guess = keyof typeof LOOKS;
export const GUESSES = Object.keys(LOOKS) as Guess[];

export interface Question extends Endpoint {
  readonly link: string;
  readonly portId: string;
  readonly cost: number;
  readonly answer: PortRole;
  guess: Guess | undefined;
}

export interface Mistake {
  readonly question: Question;
  /** Why the guess cannot be right. */
  readonly lesson: string;
  readonly why: Why;
}

export class Quiz {
  /** The ports that have a role and share their link with another switch's port. */
  readonly questions: Question[] = [];
  /** Undefined until the guesses are checked. */
  mistakes: Mistake[] | undefined;

  constructor(readonly view: NetworkView) {
    const index = new TopologyIndex(view.topology);
    for (const [node, { ports, protocol, root }] of view.statuses) {
      for (const port of root ? ports : []) {
        const end = { node, port: port.name };
        if (!(port.role in LOOKS) || !index.peersOf(end).some((peer) => index.portAt(peer))) continue;
        const given = {
          link: index.linkAt(end).name,
          portId: formatPortId(port.id),
          cost: portCost(port, protocol),
        };
        this.questions.push({ ...end, ...given, answer: port.role, guess: undefined });
      }
    }
  }

  /** Gives the port the next role in turn. */
  cycle(node: string, port: string | undefined): void {
    const question = this.questionAt(node, port);
    if (question && !this.mistakes) question.guess = GUESSES[GUESSES.indexOf(question.guess!) + 1];
  }

  check(): void {
    const explainer = new Explainer(this.view);
    this.mistakes = this.questions
      .filter(({ guess, answer }) => guess !== answer)
      .map((question) => ({ question, lesson: this.lessonFor(question), why: explainer.why(question) }));
  }

  /** Before the check, the guesses in place of all that would give the tree away. After it, the tree. */
  picture(scene: Scene): Scene {
    const wires = scene.wires.map((wire) => {
      const ports = wire.ports.map((port) => this.portPicture(port));
      return this.mistakes || wire.look === 'cut'
        ? { ...wire, ports }
        : { ...wire, ports, look: wireLookOf(ports) };
    });
    return {
      ...scene,
      wires,
      nodes: this.mistakes ? scene.nodes : scene.nodes.map((node) => this.nodePicture(node)),
    };
  }

  private nodePicture(node: SceneNode): SceneNode {
    if (node.look !== 'root' && node.look !== 'switch') return node;
    const { priority, address } = this.view.statuses.get(node.name)!.bridge;
    return { ...node, look: 'switch', details: [`priority ${priority}`, address] };
  }

  private portPicture(port: ScenePort): ScenePort {
    const question = this.questionAt(port.switch, port.name);
    if (!question) return port;
    const { guess, answer, cost } = question;
    const letter = guess ? LETTERS[guess] : '?';
    if (this.mistakes) {
      const mark = guess === answer ? `✓ ${letter}` : `✕ ${port.letter}${guess ? `, not ${letter}` : ''}`;
      return { ...port, lines: [port.lines[0]!, mark] };
    }
    const look: PortLook = guess ? LOOKS[guess] : 'waiting';
    return { ...port, look, letter, lines: [port.lines[0]!, `${letter}  cost ${shortCost(cost)}`] };
  }

  private lessonFor({ node, answer, guess }: Question): string {
    const { root, ports } = this.view.statuses.get(node)!;
    const rootPort = ports.find(({ number }) => number === root!.rootPort)?.name;
    if (!rootPort && answer === 'designated')
      return `${node} has the lowest bridge ID, so it is the root. It needs no root port, and no other switch can beat it on a link.`;
    if (answer === 'root')
      return `Every switch but the root has one root port, its best way there. For ${node} that is this one.`;
    if (guess === 'root')
      return rootPort
        ? `A switch has only one root port, and ${node}'s best way to the root is ${rootPort}.`
        : `${node} is the root, so it has no root port.`;
    if (answer === 'designated')
      return 'Every link has one designated port, the one with the best offer. On this link that is this one.';
    if (answer === 'backup')
      return `The port that wins this link is on ${node} too, and losing to one's own switch makes a backup port.`;
    return guess === 'backup'
      ? 'A backup port loses its link to its own switch. This one loses to another switch, so it is an alternate.'
      : `Another switch makes the better offer on this link, and ${node} has a better way to the root. So this port blocks.`;
  }

  private questionAt(node: string, port: string | undefined): Question | undefined {
    return this.questions.find((question) => question.node === node && question.port === port);
  }
}

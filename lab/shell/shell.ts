// Turns a line into a command and runs it. The prompt and scripts both come through here.
import { homedir } from 'node:os';
import { TreeswitchError } from '../../base/error.js';
import type { Lab } from '../net/lab.js';
import { ActionReader } from '../../topology/actions.js';
import { Captures } from './captures.js';
import type { ShellCommand, ShellContext } from './command.js';
import { commandNamed, COMMANDS } from './commands.js';
import { Drawing } from './drawing.js';
import { runInNode } from './node-command.js';
import { withCure } from './slips.js';

export const PROMPT = 'lab> ';

export class Shell implements ShellContext {
  readonly reader: ActionReader;
  readonly drawing: Drawing;
  readonly captures: Captures;
  quitting = false;

  constructor(readonly lab: Lab) {
    this.reader = new ActionReader(lab.network);
    this.drawing = new Drawing(lab);
    this.captures = new Captures(lab.sandbox);
  }

  /** Throws if the command fails. */
  async execute(line: string, signal: AbortSignal): Promise<void> {
    const [, first, rest] = /^\s*(\S*)\s*(.*)$/s.exec(line) as unknown as [string, string, string];
    if (first === '' || first.startsWith('#')) return;
    if (!COMMANDS.has(first) && this.lab.network.has(first)) {
      if (rest !== '') return runInNode(this.lab, first, rest);
      throw new TreeswitchError(`say what ${first} should run, as in \`${first} ip address\``);
    }
    const words = wordsOf(rest);
    try {
      const command = commandNamed(first);
      if (!command.variadic) checkCount(command, words.length);
      await command.run(this, words, signal);
    } catch (error) {
      throw withCure(error, [first, ...words], this.lab.network);
    }
  }

  /** Completes the files that are being written. */
  async finish(): Promise<void> {
    await this.drawing.stop();
    await this.captures.stop();
  }
}

/** Quotes keep a path with spaces whole, `~/` is the home folder, and `#` starts a comment. */
export function wordsOf(text: string): string[] {
  const words: string[] = [];
  for (const [word, , quoted] of text.matchAll(/(["'])(.*?)\1|\S+/g)) {
    if (word.startsWith('#')) break;
    words.push((quoted ?? word).replace(/^~(?=\/)/, () => homedir()));
  }
  return words;
}

function checkCount({ usage }: ShellCommand, count: number): void {
  const words = usage.split(' ').slice(1);
  const least = words.filter((word) => !word.startsWith('[')).length;
  if (count >= least && count <= words.length) return;
  throw new TreeswitchError(`too ${count < least ? 'few' : 'many'} words. Write ${usage}`);
}

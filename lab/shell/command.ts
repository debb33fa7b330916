import type { ActionReader } from '../../topology/actions.js';
import type { Lab } from '../net/lab.js';
import type { Captures } from './captures.js';
import type { Drawing } from './drawing.js';

/** What a command may use of the shell that runs it. */
export interface ShellContext {
  readonly lab: Lab;
  readonly reader: ActionReader;
  readonly drawing: Drawing;
  readonly captures: Captures;
  quitting: boolean;
}

/**
 * What a word may be, for completion: a kind of name, or a list of words. A `port` or `neighbour` is one of
 * the node that the word before it names.
 */
export type WordKind =
  'switch' | 'host' | 'node' | 'port' | 'neighbour' | 'protocol' | 'command' | 'file' | readonly string[];

export interface ShellCommand {
  /** Its name, then a word for each argument. Those in brackets may be left out. */
  readonly usage: string;
  readonly summary: string;
  /** More for `help <command>`. */
  readonly details?: string;
  /** For each argument, the kinds of word that it takes. */
  readonly words?: readonly (readonly WordKind[])[];
  /** It checks the number of its words itself. */
  readonly variadic?: boolean;
  /** `signal` is the user's Ctrl-C. */
  run(shell: ShellContext, words: readonly string[], signal: AbortSignal): Promise<void> | void;
}

export function nameOf({ usage }: Pick<ShellCommand, 'usage'>): string {
  return usage.split(' ')[0]!;
}

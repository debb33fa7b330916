import type { Shell } from './shell.js';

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
  run(shell: Shell, words: readonly string[], signal: AbortSignal): Promise<void> | void;
}

export function nameOf({ usage }: Pick<ShellCommand, 'usage'>): string {
  return usage.split(' ')[0]!;
}

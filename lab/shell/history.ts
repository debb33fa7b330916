// The prompt's history, kept from one lab to the next. A lab works without it, so failures pass in silence.
import { appendFileSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, join } from 'node:path';

export const HISTORY_LINES = 500;

function historyPath(): string {
  return join(process.env.XDG_STATE_HOME || join(homedir(), '.local/state'), 'treeswitch/lab-history');
}

/** Newest first, as readline wants it. */
export function loadHistory(): string[] {
  try {
    const lines = readFileSync(historyPath(), 'utf8').split('\n').filter(Boolean);
    const kept = lines.slice(-HISTORY_LINES);
    if (lines.length > 2 * HISTORY_LINES) writeFileSync(historyPath(), `${kept.join('\n')}\n`);
    return kept.filter((line, at) => line !== kept[at - 1]).reverse();
  } catch {
    return [];
  }
}

/** Appends, so that two labs side by side keep each other's lines. */
export function remember(line: string): void {
  try {
    // Under `sudo -E` the home is another user's, who could not write to what we made there.
    if (process.env.SUDO_USER) return;
    mkdirSync(dirname(historyPath()), { recursive: true, mode: 0o700 });
    appendFileSync(historyPath(), `${line}\n`, { mode: 0o600 });
  } catch {
    return;
  }
}

// The shell on a terminal, with history and completion.
import { clearLine, createInterface, cursorTo, type Interface } from 'node:readline';
import { messageOf } from '../../base/error.js';
import { complete } from './completion.js';
import { HISTORY_LINES, loadHistory, remember } from './history.js';
import { PROMPT, type Shell } from './shell.js';

/** Runs until `quit`, Ctrl-D, or Ctrl-C twice. A failed command is the user's to judge, so this is true. */
export async function runPrompt(shell: Shell): Promise<true> {
  const prompt = new Prompt(shell);
  shell.lab.on('notice', (message) => prompt.interject(`* ${message}`));
  const { name, switches, hosts } = shell.lab.network.topology;
  console.log(
    `${name} is up (switches: ${switches.length}, hosts: ${hosts.length}). Try wait, info, pingall or help.`,
  );

  let running = new AbortController();
  const interrupt = (): void => running.abort();
  process.on('SIGINT', interrupt);
  while (!shell.quitting) {
    const lines = await prompt.read();
    running = new AbortController();
    for (const line of lines) {
      if (running.signal.aborted || shell.quitting) break;
      await shell.execute(line, running.signal).catch((error) => {
        console.error(running.signal.aborted ? '' : `error: ${messageOf(error)}`);
      });
    }
  }
  process.off('SIGINT', interrupt);
  return true;
}

class Prompt {
  private history = loadHistory();
  private reader: Interface | undefined;

  constructor(private readonly shell: Shell) {}

  /** The next line, or all that were pasted. The terminal is then let go, for a host's command to use. */
  async read(): Promise<string[]> {
    const reader = createInterface({
      input: process.stdin,
      output: process.stdout,
      prompt: PROMPT,
      history: this.history,
      historySize: HISTORY_LINES,
      completer: (line: string) => complete(this.shell.lab.network, line),
    });
    this.reader = reader;
    const lines: string[] = [];
    let warned = false;
    reader.on('history', (history) => (this.history = history));
    reader.on('line', (line) => {
      if (lines.push(line) === 1) setImmediate(() => reader.close());
    });
    reader.on('SIGINT', () => {
      const empty = reader.line === '';
      if (empty && warned) return reader.close();
      warned = empty;
      reader.write(null, { ctrl: true, name: 'e' });
      reader.write(null, { ctrl: true, name: 'u' });
      if (empty) this.interject('Ctrl-C again, Ctrl-D or quit ends the lab.');
    });
    reader.prompt();
    await new Promise((resolve) => reader.once('close', resolve));
    this.reader = undefined;
    for (const line of lines) if (line.trim()) remember(line);
    if (lines.length > 0) return lines;
    console.log();
    return ['quit'];
  }

  /** Prints above the line that is being typed. */
  interject(text: string): void {
    cursorTo(process.stdout, 0);
    clearLine(process.stdout, 0);
    console.log(text);
    this.reader?.prompt(true);
  }
}

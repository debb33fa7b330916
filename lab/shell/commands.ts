// Every command of the shell, in the groups that `help` shows.
import { quote } from '../../base/text-file.js';
import { TreeswitchError } from '../../base/error.js';
import { CHANGE_COMMANDS, CONTROLLER_COMMANDS, SEND_COMMAND } from './change-commands.js';
import { nameOf, type ShellCommand } from './command.js';
import { HOST_COMMANDS, SHOW_COMMANDS, SLEEP_COMMAND, WAIT_COMMAND } from './show-commands.js';

/** A longer usage gets a line of its own, so that the summaries stay near. */
const USAGE_COLUMNS = 28;

const HELP: ShellCommand = {
  usage: 'help [command]',
  summary: 'list the commands, or say more about one',
  words: [['command']],
  run(_, [name]) {
    if (name === undefined) return console.log(overview());
    const { usage, summary, details } = commandNamed(name);
    const sentence = `${summary[0]!.toUpperCase()}${summary.slice(1)}.`;
    console.log([usage, sentence, ...(details?.split('\n') ?? [])].join('\n  '));
  },
};

const QUIT: ShellCommand = {
  usage: 'quit',
  summary: 'end the lab and all that runs in it (also exit, or Ctrl-D)',
  run: (shell) => void (shell.quitting = true),
};

const GROUPS: Readonly<Record<string, readonly ShellCommand[]>> = {
  Looking: [WAIT_COMMAND, ...SHOW_COMMANDS],
  Hosts: [...HOST_COMMANDS, SEND_COMMAND],
  Changes: CHANGE_COMMANDS,
  Controllers: CONTROLLER_COMMANDS,
  Shell: [SLEEP_COMMAND, HELP, QUIT],
};

export const COMMANDS: ReadonlyMap<string, ShellCommand> = new Map([
  ...Object.values(GROUPS)
    .flat()
    .map((command) => [nameOf(command), command] as const),
  ['exit', QUIT],
]);

export function commandNamed(name: string): ShellCommand {
  const command = COMMANDS.get(name.toLowerCase());
  if (command) return command;
  throw new TreeswitchError(
    `${quote(name)} is no command, host or switch. Type help for the commands`,
    'not-found',
  );
}

function overview(): string {
  const entry = (usage: string, summary: string): string =>
    usage.length > USAGE_COLUMNS
      ? `  ${usage}\n  ${' '.repeat(USAGE_COLUMNS)}  ${summary}`
      : `  ${usage.padEnd(USAGE_COLUMNS)}  ${summary}`;
  const lines = Object.entries(GROUPS).flatMap(([title, commands]) => [
    title,
    ...commands.map(({ usage, summary }) => entry(usage, summary)),
    ...(title === 'Hosts'
      ? [entry('<node> <command>', 'run any command there; hosts answer to their names')]
      : []),
  ]);
  return lines.join('\n');
}

// Parses the command line, runs the command, and reports its failure.

import { readFileSync } from 'node:fs';
import { Command } from 'commander';
import { messageOf, systemCode, TreeswitchError } from '../base/error.js';
import { packagePath } from '../base/package-root.js';

/** Each is a file in commands/ whose default export is a Command. */
const COMMANDS = [
  'demo',
  'lab',
  'sim',
  'mn',
  'run',
  'dataplane',
  'controller',
  'show',
  'set',
  'trace',
  'check',
  'conform',
  'new',
];

type Loader = (name: string) => Promise<{ default: Command }>;

export function runProgram(load: Loader): void {
  process.on('uncaughtException', fail);
  for (const stream of [process.stdout, process.stderr]) {
    // The reader of a pipe has had enough, as `head` does. A running switch never gets here: see output.ts.
    stream.on('error', (error) => (systemCode(error) === 'EPIPE' ? process.exit() : fail(error)));
  }
  main(load).catch(fail);
}

async function main(load: Loader): Promise<void> {
  const { version, description } = JSON.parse(readFileSync(packagePath('package.json'), 'utf8')) as {
    version: string;
    description: string;
  };
  const program = new Command('treeswitch')
    .description(description)
    .version(version)
    .enablePositionalOptions();
  // Only the command in use is loaded, with its libraries.
  const wanted = process.argv[2] ?? '';
  for (const name of COMMANDS.includes(wanted) ? [wanted] : COMMANDS) {
    const module = await load(name);
    program.addCommand(module.default.showHelpAfterError(`See treeswitch ${name} --help.`));
  }
  await program.parseAsync();
}

function fail(error: unknown): never {
  if (process.env.TREESWITCH_DEBUG) console.error(error);
  const hint = error instanceof TreeswitchError ? '' : ' (set TREESWITCH_DEBUG=1 to see where)';
  console.error(`treeswitch: ${messageOf(error)}${hint}`);
  process.exit(1);
}

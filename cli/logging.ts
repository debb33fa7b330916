import { type Command, Option } from 'commander';
import type { Log } from '../base/log.js';
import { neverWaitFor } from './output.js';

const LEVELS = ['error', 'warn', 'info', 'debug'] as const;

export interface LogOptions {
  readonly logLevel: keyof Log;
  readonly logJson?: boolean;
}

/** For a command that keeps a switch running. Nothing that it prints can then hold it up or end it. */
export function withLogOptions(command: Command): Command {
  return command
    .addOption(
      new Option('--log-level <level>', 'the least that is logged')
        .choices(LEVELS)
        .default('info')
        .env('TREESWITCH_LOG_LEVEL'),
    )
    .option('--log-json', 'log one JSON object a line')
    .hook('preAction', () => {
      const log = createLog(command.name(), { ...command.opts<LogOptions>(), logLevel: 'warn' });
      for (const name of ['stdout', 'stderr'] as const) {
        neverWaitFor(process[name], (lines) => log.warn(`lines dropped while ${name} took none: ${lines}`));
      }
    });
}

/** A log on stderr. `source` says who speaks, since several often share a terminal. */
export function createLog(source: string, { logLevel, logJson }: LogOptions): Log {
  const at = (level: keyof Log) => (message: string) => {
    if (LEVELS.indexOf(level) > LEVELS.indexOf(logLevel)) return;
    const timestamp = new Date().toISOString();
    const line = logJson
      ? JSON.stringify({ level, message, source, timestamp })
      : `${timestamp.slice(11, 23)} ${level} ${source}: ${message}`;
    process.stderr.write(`${line}\n`);
  };
  return { error: at('error'), warn: at('warn'), info: at('info'), debug: at('debug') };
}

import { type Command, Option } from 'commander';
import winston from 'winston';
import type { Log } from '../base/log.js';

export interface LogOptions {
  readonly logLevel: keyof Log;
  readonly logJson?: boolean;
}

export function withLogOptions(command: Command): Command {
  return command
    .addOption(
      new Option('--log-level <level>', 'the least that is logged')
        .choices(['error', 'warn', 'info', 'debug'])
        .default('info')
        .env('TREESWITCH_LOG_LEVEL'),
    )
    .option('--log-json', 'log one JSON object a line');
}

/** A log on stderr. `source` says which process speaks, since several often share a terminal. */
export function createLog(source: string, { logLevel, logJson }: LogOptions): Log {
  const { combine, json, printf, timestamp } = winston.format;
  const readable = printf(
    ({ timestamp, level, message }) =>
      `${String(timestamp).slice(11, 23)} ${level} ${source}: ${String(message)}`,
  );
  return winston.createLogger({
    level: logLevel,
    defaultMeta: { source },
    format: combine(timestamp(), logJson ? json() : readable),
    transports: new winston.transports.Stream({ stream: process.stderr }),
  });
}

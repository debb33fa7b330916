// An executable as a protocol. One process serves all its controllers, from the first's start to the last's end.
import { closeSync, openSync, readSync, statSync } from 'node:fs';
import { basename, extname, resolve } from 'node:path';
import { messageOf, TreeswitchError } from '../../../base/error.js';
import type { Log } from '../../../base/log.js';
import type { Controller, Protocol } from '../../controller.js';
import { StepChecker } from '../step-checker.js';
import { type Answer, decodeAnswer, encodeEvent, type LineEvent } from './line-codec.js';
import { Program } from './program.js';

const HEAD_BYTES = 256;

/** By the file's path. */
const servers = new Map<string, Server>();

/** Starts nothing yet. Without a log, the program's standard error is ours. */
export function programProtocol(file: string, log?: Log): Protocol {
  const fault = startFault(file);
  if (fault) throw new TreeswitchError(`controller ${file} did not load: ${fault}`);
  const path = resolve(file);
  // Those who hold a server that has failed keep it, or a program that hangs would be awaited for each switch.
  const known = servers.get(path);
  const server = known && !known.failed ? known : new Server(path);
  servers.set(path, server);
  const onLog = (line: string): void => (log ? log.info(line) : console.error(line));
  // It must not pass for a built-in, as a file called `rstp` would.
  const name = extname(path) ? basename(path) : `./${basename(path)}`;
  return { name, create: () => server.create(onLog) };
}

/** Why the file cannot be started, if so. */
function startFault(file: string): string | undefined {
  if (!(statSync(file).mode & 0o111))
    return 'it is not JavaScript, so it must be executable. Run chmod +x on it';
  const bytes = Buffer.alloc(HEAD_BYTES);
  const fd = openSync(file, 'r');
  const head = bytes.toString('latin1', 0, readSync(fd, bytes));
  closeSync(fd);
  // The system would hand any other text to the shell.
  if (!head.startsWith('#!') && !head.includes('\0'))
    return 'it must start with a line such as #!/usr/bin/env python3';
  return /^#![^\n]*\r/.test(head) ? 'Windows line ends spoil its #! line. Save it with LF' : undefined;
}

class Server {
  private program: Program | undefined;
  private readonly live = new Set<number>();
  private lastId = 0;

  constructor(private readonly path: string) {}

  get failed(): boolean {
    return this.program?.fault !== undefined;
  }

  create(onLog: (line: string) => void): Controller {
    const id = ++this.lastId;
    const program = (this.program ??= new Program(this.path));
    this.live.add(id);
    let lastMs = 0;
    const ask = (event: LineEvent): Answer => {
      program.onLog = onLog;
      try {
        return decodeAnswer(program.ask(encodeEvent(id, lastMs, event)), id);
      } catch (error) {
        // After nonsense, no later line can be matched with its event.
        program.stop(messageOf(error));
        throw error;
      }
    };
    const checker = new StepChecker((slip) => {
      throw new Error(slip);
    });
    return {
      handle(event, nowMs) {
        lastMs = nowMs;
        const { error, ...step } = ask(event);
        if (error) throw new Error(typeof error === 'string' ? error : JSON.stringify(error));
        return checker.check(step, event, nowMs);
      },
      onEnd: () => {
        this.live.delete(id);
        if (program.fault) return;
        // First, so that a program which takes the last `end` for its own can be started again.
        if (this.live.size === 0) this.program = undefined;
        ask({ type: 'end' });
        if (this.live.size === 0) program.stop('the program has no controller left');
      },
    };
  }
}

// The process in which a submission meets one case. It reads its job from standard input.
import { readFileSync, writeSync } from 'node:fs';
import { messageOf } from '../../base/error.js';
import { loadProtocol } from '../../controller/runtime/load.js';
import { throwSite } from '../../controller/runtime/throw-site.js';
import { CASES } from './cases.js';
import { runCase } from './conform.js';

export interface Job {
  readonly source: string;
  readonly caseName: string;
  readonly firstSeed: number;
  /** Starts each line of progress, so that nothing which the submission prints can pass for one. */
  readonly token: string;
}

/** Each adds to those before it. */
export interface Progress {
  readonly protocol?: string;
  /** That of the run which is starting. */
  readonly seed?: number;
  readonly verdict?: 'passed' | 'failed' | 'not-loaded';
  readonly reason?: string;
}

const PROGRESS_FD = 3;
const MAX_TEXT_LENGTH = 2000;

const { source, caseName, firstSeed, token } = JSON.parse(readFileSync(0, 'utf8')) as Job;

function tell(progress: Progress): void {
  const cut = (_: string, value: unknown): unknown =>
    typeof value === 'string' ? value.slice(0, MAX_TEXT_LENGTH) : value;
  writeSync(PROGRESS_FD, `\n${token}${JSON.stringify(progress, cut)}\n`);
}

// Otherwise what is printed in a loop would pile up in memory, and be lost when this process is killed.
for (const stream of [process.stdout, process.stderr])
  (stream as { _handle?: { setBlocking?(blocking: boolean): void } })._handle?.setBlocking?.(true);

process.on('uncaughtException', (error) =>
  tell({ verdict: 'failed', reason: `the controller threw: ${messageOf(error)}${throwSite(error)}` }),
);
process.on('beforeExit', () =>
  tell({ verdict: 'not-loaded', reason: `${source} awaits something that never comes` }),
);
process.on('exit', (status) => {
  const reason = `the controller called process.exit(${status})${throwSite(new Error(), 1)}`;
  tell({ verdict: 'failed', reason });
});

tell({});
const protocol = await loadProtocol(source).catch((error: unknown) =>
  tell({ verdict: 'not-loaded', reason: messageOf(error) }),
);
if (protocol) {
  tell({ protocol: protocol.name });
  const testCase = CASES.find(({ name }) => name === caseName)!;
  const reason = await runCase(protocol, testCase, firstSeed, (seed) => tell({ seed }));
  tell({ verdict: reason === undefined ? 'passed' : 'failed', reason });
}

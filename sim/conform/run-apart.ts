// Runs one case in a process of its own, so that nothing a submission does by mistake reaches the grader.
import { randomUUID } from 'node:crypto';
import type { Readable } from 'node:stream';
import { readLines } from '../../base/lines.js';
import { packagePath } from '../../base/package-root.js';
import { spawnGroup } from '../../base/process-group.js';
import { WARNING } from '../../controller/runtime/session.js';
import type { Job, Progress } from './case-process.js';

const NODE_FLAGS = ['--enable-source-maps', '--max-old-space-size=1024'];
const MAX_PROGRESS_LENGTH = 65_536;
const MAX_OUTPUT_LENGTH = 400;
const OUTPUT_LINES = 10;
const MAX_WARNINGS = 10;

export interface Attempt extends Omit<Progress, 'verdict'> {
  readonly verdict: NonNullable<Progress['verdict']> | 'timed-out';
  readonly warnings: readonly string[];
  /** The last lines that the submission printed. */
  readonly output: readonly string[];
}

/** By the time that it resolves, the process and its children have been killed. */
export async function runApart(job: Omit<Job, 'token'>, timeoutS: number): Promise<Attempt> {
  const token = randomUUID();
  const main = packagePath('dist/sim/conform/case-process.js');
  const group = spawnGroup(process.execPath, [...NODE_FLAGS, main], { stdio: Array(4).fill('pipe') });
  const { stdin, stdout, stderr, stdio } = group.child;
  stdin!.end(JSON.stringify({ ...job, token }));

  let known: Partial<Attempt> = {};
  const learn = (news: Partial<Attempt>): void => {
    if (!known.verdict) known = { ...known, ...news };
    if (known.verdict) group.kill();
  };
  const reason = `the controller was still busy after ${timeoutS} s. Look for an endless loop, or raise --timeout`;
  let timer: NodeJS.Timeout | undefined;
  readLines(stdio[3] as Readable, MAX_PROGRESS_LENGTH, (line) => {
    if (!line.startsWith(token)) return;
    // The first line comes just before the submission is loaded, so our own start is not on its clock.
    timer ??= setTimeout(() => learn({ verdict: 'timed-out', reason }), timeoutS * 1000);
    learn(JSON.parse(line.slice(token.length)) as Progress);
  });

  const warnings = new Set<string>();
  const output: string[] = [];
  const onOutput = (line: string): void => {
    if (line.startsWith(WARNING) && warnings.size < MAX_WARNINGS) warnings.add(line.slice(WARNING.length));
    else if (output.push(line) > OUTPUT_LINES) output.shift();
  };
  for (const stream of [stdout!, stderr!]) readLines(stream, MAX_OUTPUT_LENGTH, onOutput);

  const how = await group.ended;
  clearTimeout(timer);
  const hint = how.endsWith('SIGABRT') ? ', as when memory runs out' : '';
  const died = known.verdict ? {} : { reason: `the controller's process ${how}${hint}` };
  return { verdict: 'failed', ...known, ...died, warnings: [...warnings], output };
}

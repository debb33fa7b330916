// Takes one submission through the cases, and writes its report.
import { availableParallelism } from 'node:os';
import { Random } from '../../base/random.js';
import { Semaphore } from '../../base/semaphore.js';
import type { Description } from '../../topology/description.js';
import { type Case, CASES } from './cases.js';
import { type Attempt, runApart } from './run-apart.js';

const MAX_PROCESSES = 8;
/** The first cases are the easiest. A controller that hangs in these would be awaited in every other too. */
const HOPELESS_AFTER = 2;

export interface GradeOptions {
  readonly cases: readonly Case[];
  readonly firstSeed: number;
  readonly timeoutS: number;
}

/** All but the first three are for a failure. */
export interface CaseReport {
  readonly name: string;
  readonly rule: string;
  readonly passed: boolean;
  readonly reason?: string;
  readonly seed?: number;
  readonly network?: Description;
  readonly output?: string;
}

export interface Report {
  readonly file: string;
  readonly protocol: string;
  readonly passed: number;
  readonly failed: number;
  /** Why it did not load. Every case then fails with this reason. */
  readonly error?: string;
  readonly warnings: readonly string[];
  readonly cases: readonly CaseReport[];
}

/** Cases run side by side, and `onCase` gets them in order. It gets none of a submission that does not load. */
export async function grade(
  source: string,
  { cases, firstSeed, timeoutS }: GradeOptions,
  onCase: (report: CaseReport) => void = () => {},
): Promise<Report> {
  const slots = new Semaphore(Math.min(availableParallelism(), MAX_PROCESSES));
  const start = ({ name }: Case): Promise<Attempt> =>
    slots.run(() => runApart({ source, caseName: name, firstSeed }, timeoutS));

  const first = await Promise.all(cases.slice(0, HOPELESS_AFTER).map(start));
  const error = first.every(({ verdict }) => verdict === 'not-loaded') ? first[0]!.reason : undefined;
  const hangs = cases.length === CASES.length && first.every(({ verdict }) => verdict === 'timed-out');
  const skip = error ?? (hangs ? `not run, since the first ${HOPELESS_AFTER} cases timed out` : undefined);
  const skipped: Attempt = { verdict: 'failed', reason: skip, warnings: [], output: [] };
  const rest = cases.slice(HOPELESS_AFTER).map((testCase) => (skip ? skipped : start(testCase)));

  const attempts: Attempt[] = [];
  const reports: CaseReport[] = [];
  for (const [index, pending] of [...first, ...rest].entries()) {
    attempts.push(await pending);
    reports.push(caseReport(cases[index]!, attempts[index]!, firstSeed));
    if (!error) onCase(reports[index]!);
  }
  const passed = reports.filter((report) => report.passed).length;
  return {
    file: source,
    protocol: attempts.find(({ protocol }) => protocol !== undefined)?.protocol ?? source,
    passed,
    failed: cases.length - passed,
    error,
    warnings: distinct(attempts.flatMap(({ warnings }) => warnings)),
    cases: reports,
  };
}

function caseReport(testCase: Case, attempt: Attempt, firstSeed: number): CaseReport {
  const { name, rule } = testCase;
  const { verdict, reason, seed = firstSeed, output } = attempt;
  if (verdict === 'passed') return { name, rule, passed: true };
  const network = testCase.network(new Random(seed));
  return { name, rule, passed: false, reason, seed, network, output: output.join('\n') || undefined };
}

/** Warnings that differ only in their numbers are one. */
function distinct(warnings: readonly string[]): string[] {
  return [...new Map(warnings.map((warning) => [warning.replace(/-?\d+/g, ''), warning])).values()];
}

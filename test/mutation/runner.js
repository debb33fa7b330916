// A Stryker test runner that loads the tests once, and switches mutants on and off in that one process.
// Ava starts a process for each file, which for thousands of mutants would take hours.
import { readdirSync, readFileSync } from 'node:fs';
import { register } from 'node:module';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { declared, failureOf } from './ava.js';

const FOLDERS = ['test/controller', 'test/dataplane'];
/**
 * A file that imports one of these is left out. No mutant is switched on in another process, and sockets
 * and whole simulated networks are too slow to be run for every survivor.
 */
const LEFT_OUT = [
  'support/netns.js',
  'support/processes.js',
  'over-grpc.js',
  'dataplane/io/',
  'sim/index.js',
];

/** Stryker's TestStatus. */
const [SUCCESS, FAILED] = [0, 1];

/** Shared with the instrumented code, which reads the active mutant here and counts what it reaches. */
const stryker = (globalThis.__stryker__ ??= {});

/** Each test as `{ id, body }`, in the order in which to try them. */
let tests = [];

async function init() {
  register('./resolve-ava.js', import.meta.url);
  // A counterexample need not be small to kill a mutant, and the score should not depend on luck.
  const { configureGlobal } = await import('fast-check');
  configureGlobal({ seed: 1, endOnFailure: true });

  const files = FOLDERS.flatMap((dir) => readdirSync(dir, { recursive: true }).map((at) => join(dir, at)));
  for (const file of files.filter((name) => name.endsWith('.test.js'))) {
    const text = readFileSync(file, 'utf8');
    if (LEFT_OUT.some((path) => text.includes(path))) continue;
    await import(pathToFileURL(file));
    tests.push(...declared.splice(0).map(({ title, body }) => ({ id: `${file}: ${title}`, body })));
  }
}

async function measure(test) {
  const { id, body } = test;
  stryker.currentTestId = id;
  const startMs = performance.now();
  const failureMessage = await failureOf(body);
  test.ms = performance.now() - startMs;
  stryker.currentTestId = undefined;
  const status = failureMessage === undefined ? SUCCESS : FAILED;
  return { id, name: id, status, failureMessage, timeSpentMs: test.ms };
}

async function dryRun() {
  const results = [];
  for (const test of tests) results.push(await measure(test));
  tests.sort((a, b) => a.ms - b.ms);
  return { status: 'complete', tests: results, mutantCoverage: stryker.mutantCoverage };
}

async function mutantRun({ activeMutant, testFilter, hitLimit }) {
  Object.assign(stryker, { activeMutant: activeMutant.id, hitCount: 0, hitLimit });
  const covering = tests.filter(({ id }) => testFilter?.includes(id) ?? true);
  for (const [at, test] of covering.entries()) {
    const failureMessage = await failureOf(test.body);
    if (stryker.hitCount > hitLimit) return { status: 'timeout', reason: 'an endless loop' };
    if (failureMessage === undefined) continue;
    // Mutants come in the order of the source, so this test is the likeliest to kill the next one too.
    tests = [test, ...tests.filter((other) => other !== test)];
    return { status: 'killed', killedBy: [test.id], failureMessage, nrOfTests: at + 1 };
  }
  return { status: 'survived', nrOfTests: covering.length };
}

const factory = () => ({ capabilities: () => ({ reloadEnvironment: false }), init, dryRun, mutantRun });

export const strykerPlugins = [{ kind: 'TestRunner', name: 'in-process', factory }];

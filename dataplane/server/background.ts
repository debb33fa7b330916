// Work for readers and operators, done in slices with the frames' turn in between. All switches of a process
// share the one queue, as they share the thread.

/** How long the work may hold the event loop. */
const SLICE_MS = 0.3;

/** It yields wherever it may be put aside. */
export type Job<Result> = Generator<unknown, Result>;

/** Each takes one step of a job, and returns whether that was the last. */
const waiting: (() => boolean)[] = [];

/** Jobs start in the order given, and then take turns. */
export function inBackground<Result>(job: Job<Result>): Promise<Result> {
  return new Promise((resolve, reject) => {
    if (waiting.length === 0) setImmediate(runSlice);
    waiting.push(() => {
      try {
        const step = job.next();
        if (step.done) resolve(step.value);
        return step.done === true;
      } catch (error) {
        reject(error instanceof Error ? error : new Error(String(error)));
        return true;
      }
    });
  });
}

/** Waits for a slice of its own, for work that cannot be divided. */
export function ownTurn(): Promise<void> {
  return inBackground((function* () {})());
}

// A slice serves one job, so whatever awaited that job runs before the next slice, and with no other.
function runSlice(): void {
  const step = waiting[0]!;
  const endMs = performance.now() + SLICE_MS;
  let done = step();
  while (!done && performance.now() < endMs) done = step();
  waiting.shift();
  if (!done) waiting.push(step);
  if (waiting.length > 0) setImmediate(runSlice);
}

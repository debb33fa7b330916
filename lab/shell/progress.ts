// What the user sees while something takes a while.
const STATUS_EVERY_MS = 250;

/**
 * Shows start-up on stderr: a count that runs in place on a terminal, and one line a step elsewhere.
 * `end` closes a line that a failure has left open.
 */
export function startupProgress(): {
  onProgress(this: void, step: string, done: number, total: number): void;
  end(): void;
} {
  const { stderr } = process;
  let open = false;
  return {
    onProgress(step, done, total) {
      const line = total > 1 ? `${step} ${done}/${total}` : step;
      open = stderr.isTTY && done < total;
      if (stderr.isTTY) stderr.write(`\r${line}${open ? '' : '\n'}`);
      else if (done === total) stderr.write(`${line}\n`);
    },
    end() {
      if (open) stderr.write('\n');
    },
  };
}

/** While `work` goes on, keeps a line on the terminal that says how things stand. */
export async function withStatusLine(work: Promise<void>, text: () => string): Promise<void> {
  const { stderr } = process;
  if (!stderr.isTTY) return work;
  const show = (line: string): void => {
    stderr.clearLine(0);
    // The cursor goes back to the start, so that a notice writes over this line and not after it.
    stderr.write(`\r${line.slice(0, stderr.columns - 1)}\r`);
  };
  const timer = setInterval(() => show(text()), STATUS_EVERY_MS);
  try {
    await work;
  } finally {
    clearInterval(timer);
    show('');
  }
}

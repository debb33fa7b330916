const STATUS_EVERY_MS = 250;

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

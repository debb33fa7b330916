// The shell's commands from a pipe or a file.
import { decodeText, MAX_FILE_BYTES } from '../../base/text-file.js';
import { messageOf, TreeswitchError } from '../../base/error.js';
import { PROMPT, type Shell } from './shell.js';

const SOURCE = 'the script';

/** Runs every line, whatever became of those before it. Resolves to whether nothing failed. */
export async function runScript(shell: Shell, input: AsyncIterable<Buffer>): Promise<boolean> {
  let succeeded = true;
  shell.lab.on('notice', (message, failed) => {
    console[failed ? 'error' : 'log'](`* ${message}`);
    succeeded &&= !failed;
  });
  let number = 0;
  for await (const text of linesOf(input)) {
    number++;
    const line = text.trim();
    if (line === '' || line.startsWith('#')) continue;
    console.log(`${PROMPT}${line}`);
    try {
      await shell.execute(line, new AbortController().signal);
    } catch (error) {
      console.error(`line ${number}: ${messageOf(error)}`);
      succeeded = false;
    }
    if (shell.quitting) break;
  }
  return succeeded;
}

/** Each line as soon as it is whole, since the writer may wait for our answer before it sends the next. */
export async function* linesOf(input: AsyncIterable<Buffer>): AsyncGenerator<string> {
  let pending = Buffer.alloc(0);
  for await (const chunk of input) {
    pending = Buffer.concat([pending, chunk]);
    if (pending.length > MAX_FILE_BYTES) {
      throw new TreeswitchError(
        `${SOURCE} has a line of over ${MAX_FILE_BYTES / 2 ** 20} MiB. Give it text, a command a line`,
      );
    }
    // UTF-16 cannot be cut at a byte. It comes from a file, so its end will not be long in coming.
    const end = pending.includes(0) ? 0 : pending.lastIndexOf('\n') + 1;
    yield* decodeText(pending.subarray(0, end), SOURCE).split('\n').slice(0, -1);
    pending = pending.subarray(end);
  }
  yield* decodeText(pending, SOURCE).split('\n');
}

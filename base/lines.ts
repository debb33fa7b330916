// Reads what other people's code prints, in bounded memory however much that is.
import type { Readable } from 'node:stream';

/** Calls `onLine` for each line. One that passes `maxLength` is given at once, cut, and its rest is skipped. */
export function readLines(
  stream: Readable,
  maxLength: number,
  onLine: (line: string, cut: boolean) => void,
): void {
  let line = '';
  let skipping = false;
  const endLine = (): void => {
    if (!skipping) onLine(line, false);
    [line, skipping] = ['', false];
  };
  stream.setEncoding('utf8').on('data', (chunk: string) => {
    chunk.split('\n').forEach((piece, index) => {
      if (index > 0) endLine();
      if (skipping) return;
      line += piece;
      skipping = line.length > maxLength;
      if (skipping) onLine(line.slice(0, maxLength), true);
    });
  });
  stream.on('end', () => line && endLine());
}

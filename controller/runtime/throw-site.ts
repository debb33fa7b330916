// Where in someone's own code an exception was thrown.

const FRAME = /^ +at (?:async )?(?:.*? \()?((?:file:\/\/|\/|[A-Z]:\\).*):(\d+):\d+\)?$/gm;
/** What stands before this in a stack is the folder of our own code. */
const OURS = /^(.*[\\/])(?:controller[\\/]runtime[\\/](?:session|load)|cli[\\/]processes\.bundle)\.js$/;

/** As in ` (at /home/ana/tree.js:12)`, or empty if the stack has only our code, or a library's. */
export function throwSite(thrown: unknown, skipFrames = 0): string {
  const stack = thrown instanceof Error ? (thrown.stack ?? '') : '';
  const frames = Array.from(stack.matchAll(FRAME), ([, file, line]) => ({ file: pathOf(file!), line }));
  // Below the frame that called the controller is whoever called us.
  const caller = frames.findIndex(({ file }) => OURS.test(file));
  const ours = caller < 0 ? undefined : OURS.exec(frames[caller]!.file)![1]!;
  const site = frames
    .slice(skipFrames, caller < 0 ? undefined : caller)
    .find(({ file }) => !(ours && file.startsWith(ours)) && !file.includes('node_modules'));
  return site ? ` (at ${site.file}:${site.line})` : '';
}

function pathOf(file: string): string {
  return file.startsWith('file://') ? decodeURIComponent(file.slice('file://'.length)) : file;
}

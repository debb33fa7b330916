// Where a dataplane's socket is.
import { lstatSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { TreeswitchError } from '../base/error.js';

/** The size of `sun_path`, less its closing zero. */
const MAX_SOCKET_PATH_BYTES = 107;

export function runDir(): string {
  const { TREESWITCH_RUN_DIR, XDG_RUNTIME_DIR } = process.env;
  if (TREESWITCH_RUN_DIR) return resolve(TREESWITCH_RUN_DIR);
  const uid = process.geteuid?.() ?? 0;
  if (uid === 0) return '/run/treeswitch';
  const dir = XDG_RUNTIME_DIR ? join(XDG_RUNTIME_DIR, 'treeswitch') : `/tmp/treeswitch-${uid}`;
  // Anyone can make a folder of that name in /tmp first, and so stand in for the switch.
  if ((lstatSync(dir, { throwIfNoEntry: false })?.uid ?? uid) === uid) return dir;
  throw new TreeswitchError(`${dir} belongs to another user. Set TREESWITCH_RUN_DIR to a folder of your own`);
}

export function checkSwitchName(name: string): void {
  if (/^[\p{L}\p{N}_][\p{L}\p{M}\p{N}_.+@() -]*$/u.test(name)) return;
  throw new TreeswitchError(
    `${JSON.stringify(name)} is no switch name. Use letters, digits, dots, hyphens and underscores`,
  );
}

export function socketPath(name: string, dir = runDir()): string {
  checkSwitchName(name);
  const path = join(dir, `${name}.sock`);
  if (Buffer.byteLength(path) <= MAX_SOCKET_PATH_BYTES) return path;
  throw new TreeswitchError(
    `the socket path ${path} is over ${MAX_SOCKET_PATH_BYTES} bytes. Use a shorter name or TREESWITCH_RUN_DIR`,
  );
}

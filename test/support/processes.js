import { execFile } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { PYTHON } from './tools.js';

export const REPOSITORY = fileURLToPath(new URL('../..', import.meta.url));
/** The start of a command line that runs the built product. */
export const TREESWITCH = [process.execPath, join(REPOSITORY, 'dist/cli/main.js')];

/** Runs a command to its end. Resolves to `{ status, stdout, stderr }`, whatever the status. */
export function run([command, ...args], { input = '', ...options } = {}) {
  return new Promise((resolve) => {
    const settings = { timeout: 100_000, killSignal: 'SIGKILL', maxBuffer: 2 ** 28, ...options };
    const child = execFile(command, args, settings, (error, stdout, stderr) =>
      resolve({ status: error ? (error.code ?? error.signal) : 0, stdout, stderr }),
    );
    child.stdin.on('error', () => {}).end(input);
  });
}

export const treeswitch = (args, options) => run([...TREESWITCH, ...args], options);

/** Polls until `condition` gives something truthy, and resolves to that. */
export async function until(what, condition, timeoutMs = 30_000) {
  const deadline = performance.now() + timeoutMs;
  for (;;) {
    const value = await condition();
    if (value) return value;
    if (performance.now() > deadline) throw new Error(`timed out waiting for ${what}`);
    await pause(25);
  }
}

/** A folder that is removed when the test ends, holding the given `{ name: content }` files. */
export function scratchDir(t, files = {}) {
  const dir = mkdtempSync(join(tmpdir(), 'treeswitch-test-'));
  t.teardown(() => rmSync(dir, { recursive: true, force: true }));
  for (const [name, content] of Object.entries(files)) writeFileSync(join(dir, name), content);
  return dir;
}

/** Whether the process exists, and is more than a zombie. Linux only. */
export function isRunning(pid) {
  try {
    return !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, 'utf8'));
  } catch {
    return false;
  }
}

/** Writes a Python program into a scratch folder, and returns its path. */
export function pythonProgram(t, source) {
  const path = join(scratchDir(t), 'program.py');
  writeFileSync(path, `#!/usr/bin/env ${PYTHON}\n${source}\n`, { mode: 0o755 });
  return path;
}

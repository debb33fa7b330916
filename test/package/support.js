import { cpSync, existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { REPOSITORY, run, scratchDir } from '../support/processes.js';

// What npm tells its scripts would make the inner npm act on the checkout.
export const ENV = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^npm_(?!config_(registry|cache)$)/.test(name)),
);
export const INSTALL = ['npm', 'install', '--no-audit', '--no-fund'];

/** Runs a command that must end with 0, and resolves to its output. */
export async function succeed(t, command, options) {
  const { status, stdout, stderr } = await run(command, { env: ENV, timeout: 500_000, ...options });
  t.is(status, 0, `${command.join(' ')}\n${stdout}${stderr}`);
  return stdout;
}

export async function tarball(t) {
  const dir = scratchDir(t);
  await succeed(t, ['npm', 'pack', '--pack-destination', dir], { cwd: REPOSITORY });
  return join(dir, readdirSync(dir)[0]);
}

/** A folder with the project's files as they are now, committed or not, and nothing built. */
export async function freshCheckout(t) {
  const dir = scratchDir(t);
  const files = await succeed(t, ['git', 'ls-files', '-z', '--cached', '--others', '--exclude-standard'], {
    cwd: REPOSITORY,
  });
  for (const file of files.split('\0').filter((file) => file && existsSync(join(REPOSITORY, file))))
    cpSync(join(REPOSITORY, file), join(dir, file));
  return dir;
}

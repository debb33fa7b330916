// Tests that need an outside tool: skipped with its install line when it is missing, and failed in CI.
import { spawnSync } from 'node:child_process';
import { accessSync, constants, existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';

process.env.PATH += `${delimiter}/usr/sbin${delimiter}/sbin`;

/** The full path of a program on PATH, or undefined. */
export function findProgram(name) {
  return process.env.PATH.split(delimiter)
    .map((dir) => join(dir, name))
    .find((path) => {
      try {
        accessSync(path, constants.X_OK);
        return true;
      } catch {
        return false;
      }
    });
}

/** A requirement: `met()` says whether it holds, and `cure` how to make it hold. */
export const program = (name, debianPackage = name) => ({
  met: () => findProgram(name) !== undefined,
  cure: `sudo apt-get install ${debianPackage}`,
});

export const succeeds = ([command, ...args], cure) => ({
  met: () => spawnSync(command, args).status === 0,
  cure,
});

/** The system's own Python starts much faster than a version manager's stand-in for it. */
export const PYTHON = existsSync('/usr/bin/python3') ? '/usr/bin/python3' : 'python3';

export const ROOT = { met: () => process.geteuid?.() === 0, cure: 'run the tests as root' };

export const ADDON = {
  met: () => existsSync(new URL('../../build/Release/treeswitch.node', import.meta.url)),
  cure: 'on Linux, sudo apt-get install build-essential python3',
};

export const NAMESPACES = succeeds(
  ['unshare', '-Urnm', 'ip', 'link', 'add', 'type', 'veth'],
  'sudo apt-get install iproute2 util-linux, and allow user namespaces or run as root',
);

/** Use `needing(test, ...requirements)` in place of ava's `test` or `test.serial`. */
export function needing(test, ...requirements) {
  const missing = requirements.find((requirement) => !requirement.met());
  if (!missing) return test;
  return (title) => {
    if (process.env.CI === 'true') test(title, (t) => t.fail(`cannot run: ${missing.cure}`));
    else test.skip(`${title} (to run it: ${missing.cure})`, () => {});
  };
}

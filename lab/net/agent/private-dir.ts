import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, openSync, readFileSync, writeFileSync } from 'node:fs';

/** Any folder would do: it is covered only for a moment, and only in the lab's mount namespace. */
const MOUNT_POINT = '/tmp';

/** How another process of the lab reaches what this one has open. */
export function pathOf(fd: number): string {
  return `/proc/${process.pid}/fd/${fd}`;
}

/**
 * Makes a folder that only this process's descriptor keeps alive, so that nothing is left to remove
 * however the lab ends. Also gives the lab's programs `hosts` as their /etc/hosts.
 */
export function makePrivateDir(hosts: string): string {
  run('mount', '-t', 'tmpfs', '-o', 'mode=700', 'treeswitch', MOUNT_POINT);
  const root = openSync(MOUNT_POINT, 'r');
  mkdirSync(`${MOUNT_POINT}/run`, { mode: 0o700 });
  cover('hosts', () => hosts);
  // Other name services would ask the machine's own resolver, which knows nothing of the lab.
  cover('nsswitch.conf', (text) => text.replace(/^hosts:.*/m, 'hosts: files'));
  run('umount', '--lazy', MOUNT_POINT);
  return `${pathOf(root)}/run`;
}

function cover(name: string, rewrite: (text: string) => string): void {
  const [original, copy] = [`/etc/${name}`, `${MOUNT_POINT}/${name}`];
  if (!existsSync(original)) return;
  writeFileSync(copy, rewrite(readFileSync(original, 'utf8')));
  run('mount', '--bind', copy, original);
}

function run(tool: string, ...args: string[]): void {
  execFileSync(tool, ['--no-mtab', ...args], { stdio: 'pipe' });
}

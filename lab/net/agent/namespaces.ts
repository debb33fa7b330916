// The nodes' network namespaces, and doing things inside them.
import { spawnSync } from 'node:child_process';
import { existsSync, openSync, writeFileSync } from 'node:fs';
import { loadAddon } from '../../../dataplane/io/addon.js';
import { TreeswitchError } from '../../../base/error.js';
import { vethLine } from '../wiring.js';
import type { BuildRequest } from './messages.js';
import { pathOf } from './private-dir.js';

const PRESENT_NAMESPACE = '/proc/thread-self/ns/net';

export class Namespaces {
  private readonly home = openSync(PRESENT_NAMESPACE, 'r');
  private readonly fds = new Map<string, number>();

  /** Returns the path of each namespace. */
  build({ namespaces, veths }: BuildRequest): Map<string, string> {
    for (const [node, settings] of namespaces) {
      loadAddon().newNetwork();
      this.fds.set(node, openSync(PRESENT_NAMESPACE, 'r'));
      for (const [name, value] of Object.entries(settings)) {
        // A kernel without IPv6, or without bridge netfilter, has nothing to turn off.
        if (existsSync(`/proc/sys/net/${name}`)) writeFileSync(`/proc/sys/net/${name}`, value);
      }
    }
    loadAddon().enterNetwork(this.home);
    const paths = new Map(Array.from(this.fds, ([node, fd]) => [node, pathOf(fd)]));
    runBatch(
      'ip',
      veths.map((veth) => vethLine(veth, (node) => paths.get(node)!)),
    );
    return paths;
  }

  /** The sockets that `task` opens and the processes that it starts stay in the node's namespace. */
  within<T>(node: string, task: () => T): T {
    const addon = loadAddon();
    addon.enterNetwork(this.fds.get(node)!);
    try {
      return task();
    } finally {
      addon.enterNetwork(this.home);
    }
  }
}

export function runBatch(tool: 'ip' | 'tc', lines: readonly string[]): void {
  if (lines.length === 0) return;
  const { status, stderr, error } = spawnSync(tool, ['-batch', '-'], {
    input: `${lines.join('\n')}\n`,
    encoding: 'utf8',
  });
  if (status === 0) return;
  if (status === null && error)
    throw new TreeswitchError(`cannot run ${tool} (${error.message}). Install iproute2`);
  const line = lines[Number(/Command failed -:(\d+)/.exec(stderr)?.[1] ?? 1) - 1];
  throw new TreeswitchError(`\`${tool} ${line}\` failed: ${stderr.split('\n')[0]}`);
}

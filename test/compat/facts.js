// Most promises are kept as facts, one a line. Every released fact must still hold, and new ones are welcome.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { REPOSITORY, treeswitch } from '../support/processes.js';

export const RELEASED = join(REPOSITORY, 'test/compat/released');

/** Fails for each line of released/<name>.txt that is not among `facts`. */
export function stillHold(t, name, facts) {
  const path = join(RELEASED, `${name}.txt`);
  const today = new Set(facts);
  if (process.env.TREESWITCH_RENEW_COMPAT) writeFileSync(path, [...today, ''].join('\n'));
  const lost = readFileSync(path, 'utf8')
    .trimEnd()
    .split('\n')
    .filter((fact) => !today.has(fact));
  t.deepEqual(lost, [], `these lines of released/${name}.txt no longer hold`);
}

/** Every `[path, value]` in some JSON, down to its leaves. */
export function leavesOf(value, path = '') {
  if (value === null || typeof value !== 'object') return [[path, value]];
  return Object.entries(value).flatMap(([key, item]) =>
    leavesOf(item, Array.isArray(value) ? `${path}[${key}]` : `${path}.${key}`),
  );
}

/** What a command prints. It runs among the released files, and must end with `status`. */
export async function printed(args, { status = 0, ...options } = {}) {
  const result = await treeswitch(args, { cwd: RELEASED, ...options });
  if (result.status === status) return result.stdout;
  throw new Error(`${args.join(' ')} ended with ${result.status}: ${result.stderr}`);
}

export const jsonOf = async (args, options) => JSON.parse(await printed([...args, '--json'], options));

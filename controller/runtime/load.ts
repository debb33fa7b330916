import { existsSync, statSync } from 'node:fs';
import { extname } from 'node:path';

import { messageOf, TreeswitchError } from '../../base/error.js';
import type { Log } from '../../base/log.js';
import { PROTOCOL_NAMES, type ProtocolName } from '../../proto/model.js';
import type { Protocol } from '../controller.js';
import { importFile } from './import-file.js';
import { throwSite } from './throw-site.js';

const BUILT_IN: Record<ProtocolName, () => Promise<{ default: Protocol }>> = {
  pstp: () => import('../protocols/pstp/index.js'),
  stp: () => import('../protocols/stp/index.js'),
  rstp: () => import('../protocols/rstp/index.js'),
  mstp: () => import('../protocols/mstp/index.js'),
  fabric: () => import('../protocols/fabric/index.js'),
  none: () => import('../protocols/none/index.js'),
};

export function isBuiltIn(name: string): name is ProtocolName {
  return (PROTOCOL_NAMES as readonly string[]).includes(name);
}

/** A built-in protocol by its name, or a module or a program by its path. `log` takes a program's standard error. */
export async function loadProtocol(nameOrPath: string, log?: Log): Promise<Protocol> {
  if (isBuiltIn(nameOrPath)) return (await BUILT_IN[nameOrPath]()).default;
  if (!existsSync(nameOrPath)) {
    throw new TreeswitchError(
      `${nameOrPath} is neither a protocol nor a file. Use ${PROTOCOL_NAMES.join(', ')} or the path of a module or a program`,
    );
  }
  if (isProgram(nameOrPath)) return (await import('./program/protocol.js')).programProtocol(nameOrPath, log);
  const module: unknown = await importFile(nameOrPath).catch(async (cause: unknown) => {
    const site = throwSite(cause) || (cause instanceof SyntaxError ? await syntaxSite(nameOrPath) : '');
    throw new TreeswitchError(
      `controller ${nameOrPath} did not load: ${messageOf(cause)}${site}`,
      'internal',
      {
        cause,
      },
    );
  });
  const protocol = protocolIn(module);
  if (protocol) return protocol;
  throw new TreeswitchError(`${nameOrPath} is no controller. Its default export must be { name, create() }`);
}

function isProgram(path: string): boolean {
  const [stats, extension] = [statSync(path), extname(path)];
  return stats.isFile() && (extension ? !/^\.[cm]?[jt]s$/.test(extension) : (stats.mode & 0o111) !== 0);
}

// Node prints the place of a module's syntax error, but keeps it out of the exception.
async function syntaxSite(path: string): Promise<string> {
  const { spawnSync } = await import('node:child_process');
  const { stderr } = spawnSync(process.execPath, ['--check', '--', path], { encoding: 'utf8' });
  const site = /^.+:\d+$/m.exec(stderr);
  return site ? ` (at ${site[0]})` : '';
}

// TypeScript's CommonJS output puts the default export one level further down.
function protocolIn(module: unknown): Protocol | undefined {
  type Export = (Partial<Protocol> & { default?: Export }) | undefined;
  const outer = (module as Export)?.default;
  return [outer, outer?.default].find(
    (value): value is Protocol => typeof value?.name === 'string' && typeof value.create === 'function',
  );
}

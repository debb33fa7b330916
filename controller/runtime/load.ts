import { existsSync } from 'node:fs';

import { messageOf, TreeswitchError } from '../../base/error.js';
import { PROTOCOL_NAMES, type ProtocolName } from '../../proto/model.js';
import type { Protocol } from '../controller.js';
import { importFile } from './import-file.js';

const BUILT_IN: Record<ProtocolName, () => Promise<{ default: Protocol }>> = {
  pstp: () => import('../protocols/pstp/index.js'),
  stp: () => import('../protocols/stp/index.js'),
  rstp: () => import('../protocols/rstp/index.js'),
  none: () => import('../protocols/none/index.js'),
};

export function isBuiltIn(name: string): name is ProtocolName {
  return (PROTOCOL_NAMES as readonly string[]).includes(name);
}

/** A built-in protocol by its name, or someone's own by the path of its module. */
export async function loadProtocol(nameOrPath: string): Promise<Protocol> {
  if (isBuiltIn(nameOrPath)) return (await BUILT_IN[nameOrPath]()).default;
  if (!existsSync(nameOrPath)) {
    throw new TreeswitchError(
      `${nameOrPath} is neither a protocol nor a file. Use ${PROTOCOL_NAMES.join(', ')} or the path of a module`,
    );
  }
  const module: unknown = await importFile(nameOrPath).catch((cause: unknown) => {
    throw new TreeswitchError(`controller ${nameOrPath} did not load: ${messageOf(cause)}`, 'internal', {
      cause,
    });
  });
  const protocol = protocolIn(module);
  if (protocol) return protocol;
  throw new TreeswitchError(`${nameOrPath} is no controller. Its default export must be { name, create() }`);
}

// TypeScript's CommonJS output puts the default export one level further down.
function protocolIn(module: unknown): Protocol | undefined {
  type Export = (Partial<Protocol> & { default?: Export }) | undefined;
  const outer = (module as Export)?.default;
  return [outer, outer?.default].find(
    (value): value is Protocol => typeof value?.name === 'string' && typeof value.create === 'function',
  );
}

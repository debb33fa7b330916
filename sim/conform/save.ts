import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { stringify } from 'yaml';
import { messageOf, TreeswitchError } from '../../base/error.js';
import type { Description } from '../../topology/description.js';

/** Writes a network as a topology file that `treeswitch sim` reads, and returns the file's path. */
export function saveNetwork(network: Description, folder: string, name: string): string {
  const path = join(folder, `${name}.yaml`);
  try {
    mkdirSync(folder, { recursive: true });
    writeFileSync(path, stringify(network, { aliasDuplicateObjects: false }));
  } catch (error) {
    throw new TreeswitchError(`cannot write ${path}: ${messageOf(error)}. Choose another folder`);
  }
  return path;
}

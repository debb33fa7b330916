import { statSync } from 'node:fs';
import { parse } from 'node:path';
import { quote, readTextFile } from '../base/text-file.js';
import { TreeswitchError } from '../base/error.js';
import { BUILT_IN_FORMS, builtInTopology } from './built-ins.js';
import type { Topology } from './model.js';
import { isTopologyIn, parseTopologyIn } from './topology-in.js';

/** A built-in network by its name, or else a topology.in or YAML file by its path. */
export async function loadTopology(source: string): Promise<Topology> {
  const builtIn = builtInTopology(source);
  if (builtIn) return builtIn;
  if (!/[/.]/.test(source) && !statSync(source, { throwIfNoEntry: false })) {
    throw new TreeswitchError(
      `${quote(source)} is neither a file nor a built-in topology. Use ${BUILT_IN_FORMS}, or the path of a file`,
      'not-found',
    );
  }
  const text = readTextFile(source);
  const { name, ext } = parse(source);
  if (ext.toLowerCase() === '.in' || isTopologyIn(text)) return parseTopologyIn(text, source, name);
  const { parseYamlTopology } = await import('./yaml.js');
  return parseYamlTopology(text, source, name);
}

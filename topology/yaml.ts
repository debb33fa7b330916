// Our own topology file: a description, written in YAML.
import { type Document, isMap, isNode, isScalar, isSeq, LineCounter, parseDocument, visit } from 'yaml';
import { fileError, quote } from '../base/text-file.js';
import { messageOf, TreeswitchError } from '../base/error.js';
import { topologyFromDescription } from './from-description.js';
import { ItemError, type Path } from './item.js';
import type { Topology } from './model.js';
import { doubtsIn, withCure } from './slips.js';

/** The YAML parser needs a few hundred bytes of memory for each byte that it reads. */
const MAX_YAML_LENGTH = 2 * 2 ** 20;
const MAX_ALIASES = 1000;

/** `file` is for messages, and `name` becomes the topology's. */
export function parseYamlTopology(
  text: string,
  file: string,
  name: string,
  warn: (message: string) => void = console.warn,
): Topology {
  if (text.length > MAX_YAML_LENGTH) {
    throw new TreeswitchError(`${file}: larger than the limit of ${MAX_YAML_LENGTH / 2 ** 20} MiB for YAML`);
  }
  const lineCounter = new LineCounter();
  const lineAt = (offset: number): number => Math.max(lineCounter.linePos(offset).line, 1);
  const faultAt = (offset: number, message: string): TreeswitchError =>
    fileError(file, lineAt(offset), withCure(message, text.split('\n', lineAt(offset))));
  let document: Document;
  let description: unknown;
  try {
    // Every value stays text, so that a switch named 010 or 1e3 keeps its name.
    const options = { schema: 'failsafe', customTags: ['null' as const], merge: true, uniqueKeys: false };
    document = parseDocument(text, { ...options, lineCounter, prettyErrors: false, logLevel: 'error' });
    const [error] = document.errors;
    if (error) throw faultAt(error.pos[0], syntaxFault(error.code, error.message));
    refuseRepeatedKeys(document, faultAt);
    description = document.toJS({ mapAsMap: true, maxAliasCount: MAX_ALIASES });
  } catch (error) {
    throw error instanceof TreeswitchError ? error : faultAt(0, syntaxFault('', messageOf(error)));
  }
  for (const [offset, message] of doubtsIn(document, text))
    warn(`${file}:${lineAt(offset)}: warning: ${message}`);
  try {
    return topologyFromDescription(description, name);
  } catch (error) {
    throw error instanceof ItemError
      ? faultAt(offsetOf(document.contents, error.path), error.message)
      : error;
  }
}

function syntaxFault(code: string, message: string): string {
  if (code === 'TAB_AS_INDENT') return 'YAML allows no tabs in indentation. Indent with spaces';
  if (code === 'MULTIPLE_DOCS') return 'a second YAML document starts here. Keep one topology a file';
  return `this is not valid YAML: ${message.slice(0, 200).replace(/\p{C}/gu, ' ')}`;
}

// The library's own check takes time in the square of a mapping's size.
function refuseRepeatedKeys(document: Document, faultAt: (offset: number, message: string) => Error): void {
  visit(document, {
    Map(_, map) {
      const seen = new Set<unknown>();
      for (const { key } of map.items) {
        if (!isScalar(key)) continue;
        if (seen.has(key.value)) {
          throw faultAt(
            key.range?.[0] ?? 0,
            `${quote(String(key.value))} is given twice. Remove or rename one`,
          );
        }
        seen.add(key.value);
      }
    },
  });
}

/** Where the item at `path` starts, or the nearest that holds it. */
function offsetOf(root: unknown, path: Path): number {
  let node = root;
  let offset = isNode(root) ? root.range?.[0] : 0;
  for (const step of path) {
    const pair = isMap(node) ? node.items.find(({ key }) => isScalar(key) && key.value === step) : undefined;
    node = isSeq(node) ? node.items[Number(step)] : pair?.value;
    const start = pair?.key ?? node;
    if (isNode(start)) offset = start.range?.[0];
  }
  return offset ?? 0;
}

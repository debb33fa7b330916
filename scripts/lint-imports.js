// An ESLint rule: imports go one way between folders, and never in a circle. Those of types count too,
// since a reader has to follow them.
import { existsSync, readFileSync } from 'node:fs';
import { dirname, relative, resolve, sep } from 'node:path';
import ts from 'typescript';

const SHARED = ['base', 'wire', 'proto', 'rpc'];
const SWITCH = [...SHARED, 'dataplane', 'controller'];

/** @type {Record<string, string[]>} */
const MAY_IMPORT = {
  base: [],
  wire: [],
  proto: ['base', 'wire'],
  rpc: ['base', 'wire', 'proto'],
  dataplane: SHARED,
  controller: SHARED,
  topology: SWITCH,
  sim: [...SWITCH, 'topology'],
  view: [...SWITCH, 'topology', 'sim'],
  lab: [...SWITCH, 'topology', 'sim', 'view'],
  cli: [...SWITCH, 'topology', 'sim', 'view', 'lab'],
};

/** @type {Map<string, string[]>} */
const targetsByFile = new Map();

/**
 * The project's own files that a file imports, and where in its text.
 * @param {string} file
 * @param {string} text
 */
function importsOf(file, text) {
  return ts
    .preProcessFile(text)
    .importedFiles.filter(({ fileName }) => fileName.startsWith('.'))
    .map(({ fileName, pos }) => ({ target: resolve(dirname(file), fileName.replace(/\.js$/, '.ts')), pos }));
}

/**
 * The shortest chain of imports from one file to another, if there is one.
 * @param {string} from
 * @param {string} to
 */
function chainOf(from, to) {
  const chains = new Map([[from, [from]]]);
  for (const [file, chain] of chains) {
    if (file === to) return chain;
    if (!targetsByFile.has(file)) {
      const imports = existsSync(file) ? importsOf(file, readFileSync(file, 'utf8')) : [];
      targetsByFile.set(
        file,
        imports.map(({ target }) => target),
      );
    }
    for (const next of targetsByFile.get(file) ?? [])
      if (!chains.has(next)) chains.set(next, [...chain, next]);
  }
  return undefined;
}

/** @type {import('eslint').Rule.RuleModule} */
export default {
  create({ cwd, filename, sourceCode, report }) {
    const nameOf = (/** @type {string} */ file) => relative(cwd, file);
    const folderOf = (/** @type {string} */ file) => nameOf(file).split(sep)[0] ?? '';
    const folder = folderOf(filename);
    const allowed = MAY_IMPORT[folder];
    return {
      Program() {
        for (const { target, pos } of importsOf(filename, sourceCode.text)) {
          const loc = sourceCode.getLocFromIndex(pos);
          if (allowed && ![folder, ...allowed].includes(folderOf(target)))
            report({ loc, message: `${folder}/ may import ${allowed.join(', ') || 'no other folder'}.` });
          const cycle = chainOf(target, filename);
          if (cycle) report({ loc, message: `Import cycle: ${cycle.map(nameOf).join(' > ')}` });
        }
      },
    };
  },
};

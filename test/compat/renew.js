// Makes today's build the release that later ones are held to. Run it at a release, and at no other time:
//
//     npm run test:compat && node test/compat/renew.js
import { execFileSync } from 'node:child_process';
import { cpSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import ts from 'typescript';
import { REPOSITORY } from '../support/processes.js';
import { RELEASED } from './facts.js';
import { declarationsOf, isHidden, load } from './types.js';

const COPIES = {
  configs: 'configs',
  'examples/typescript-controller': 'typescript-controller',
  'examples/python-controller/loop_guard.py': 'loop_guard.py',
  'examples/mininet': 'mininet',
  'proto/treeswitch/v1/treeswitch.proto': 'treeswitch.proto',
};

/** Writes what each entry exports, and the public part of every declaration that this reaches. */
async function writeApi() {
  const { name, exports } = JSON.parse(readFileSync('package.json', 'utf8'));
  const entries = Object.keys(exports)
    .filter((key) => exports[key].types)
    .map((key) => name + key.slice(1));
  const { checker, resolve, exportsOf, isForeign } = load(entries.map(declarationsOf));
  const printer = ts.createPrinter({ removeComments: true });
  const [names, constructible, reached, imports] = [{}, new Set(), new Map(), new Set()];

  function reach(symbol) {
    if ((reached.get(symbol.name) ?? symbol) !== symbol) throw new Error(`two types are ${symbol.name}`);
    reached.set(symbol.name, symbol);
  }

  function follow(node) {
    const symbol = ts.isIdentifier(node) && checker.getSymbolAtLocation(node);
    const declaration = symbol && resolve(symbol).declarations?.[0];
    if (declaration && isForeign(resolve(symbol))) {
      const from = ts.findAncestor(symbol.declarations[0], ts.isImportDeclaration)?.moduleSpecifier;
      if (from) imports.add(`import type { ${node.text} } from '${from.text}';`);
    } else if (declaration && ts.isSourceFile(statementOf(declaration).parent)) reach(resolve(symbol));
    ts.forEachChild(node, follow);
  }

  for (const entry of entries) {
    const module = await import(entry);
    names[entry] = { values: [], types: [] };
    for (const [exported, symbol] of exportsOf(declarationsOf(entry))) {
      if (exported !== symbol.name) throw new Error(`${symbol.name} is exported as ${exported}`);
      names[entry][exported in module ? 'values' : 'types'].push(exported);
      if (exported in module) constructible.add(symbol);
      reach(symbol);
    }
  }
  const texts = [];
  for (const symbol of reached.values()) {
    for (let node of symbol.declarations.map(statementOf)) {
      const file = node.getSourceFile();
      if (ts.isClassDeclaration(node)) {
        const members = node.members.filter(
          (member) =>
            !isHidden(member) && (constructible.has(symbol) || !ts.isConstructorDeclaration(member)),
        );
        const { modifiers, name, typeParameters, heritageClauses } = node;
        node = ts.factory.updateClassDeclaration(
          node,
          modifiers,
          name,
          typeParameters,
          heritageClauses,
          members,
        );
      }
      ts.forEachChild(node, follow);
      texts.push(printer.printNode(ts.EmitHint.Unspecified, node, file).replace(/^(export )?/, 'export '));
    }
  }
  writeFileSync(join(RELEASED, 'api.d.ts'), [...imports, ...texts].join('\n'));
  writeFileSync(join(RELEASED, 'exports.json'), JSON.stringify(names));
}

const statementOf = (node) => (ts.isVariableDeclaration(node) ? node.parent.parent : node);

process.chdir(REPOSITORY);
for (const [from, to] of Object.entries(COPIES)) {
  rmSync(join(RELEASED, to), { recursive: true, force: true });
  const filter = (path) => !['dist', '__pycache__'].includes(basename(path));
  cpSync(from, join(RELEASED, to), { recursive: true, filter });
}
// Under its own name, `npm test` would run it.
const tests = join(RELEASED, 'typescript-controller/calm-tree');
renameSync(`${tests}.test.js`, `${tests}.compat.js`);
await writeApi();
execFileSync('npx', ['prettier', '--log-level=warn', '--write', RELEASED], { stdio: 'inherit' });
const env = { ...process.env, TREESWITCH_RENEW_COMPAT: '1' };
execFileSync('npm', ['run', 'test:compat'], { stdio: 'inherit', env });

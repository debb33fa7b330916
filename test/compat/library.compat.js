// The package's exports, and the contract.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import test from 'ava';
import protobuf from 'protobufjs';
import { RELEASED } from './facts.js';
import { breaks, declarationsOf, load } from './types.js';

const API = join(RELEASED, 'api.d.ts');
const ENTRIES = JSON.parse(readFileSync(join(RELEASED, 'exports.json'), 'utf8'));
const compiler = load([API, ...Object.keys(ENTRIES).map(declarationsOf)]);

test('the released declarations are whole', (t) => {
  const errors = compiler.program.getSemanticDiagnostics(compiler.program.getSourceFile(API));
  t.deepEqual(
    errors.map(({ messageText }) => messageText),
    [],
  );
});

for (const [entry, { values, types }] of Object.entries(ENTRIES)) {
  test(`${entry} has its released names and types`, async (t) => {
    const module = await import(entry);
    const [was, now] = [API, declarationsOf(entry)].map(compiler.exportsOf);
    const faults = [...values, ...types].flatMap((name) => {
      const isValue = values.includes(name);
      if (!now.has(name) || (isValue && !(name in module))) return [`${name}: is gone`];
      return breaks(compiler, was.get(name), now.get(name), isValue).map((fault) => name + fault);
    });
    t.deepEqual(faults, []);
  });
}

function contractOf(path) {
  const root = new protobuf.Root().loadSync(path, { keepCase: true });
  root.resolveAll();
  const stream = (streams, type) => `${streams ? 'stream ' : ''}${type.fullName}`;
  const factsOf = (node) => [
    ...(node.fieldsArray ?? []).map((field) => {
      const label = field.map ? `map from ${field.keyType} to` : field.repeated ? 'repeated' : 'one';
      const group = field.partOf ? ` in ${field.partOf.name}` : '';
      return `${field.fullName} = ${field.id}: ${label} ${field.resolvedType?.fullName ?? field.type}${group}`;
    }),
    ...Object.entries(node.values ?? {}).map(([name, number]) => `${node.fullName}.${name} = ${number}`),
    ...(node.methodsArray ?? []).map(
      (rpc) =>
        `${rpc.fullName}(${stream(rpc.requestStream, rpc.resolvedRequestType)}): ` +
        stream(rpc.responseStream, rpc.resolvedResponseType),
    ),
    ...(node.nestedArray ?? []).flatMap(factsOf),
  ];
  return factsOf(root);
}

test('the .proto has every released field, enum value and call', (t) => {
  const today = contractOf(createRequire(import.meta.url).resolve('treeswitch/treeswitch.proto'));
  const released = contractOf(join(RELEASED, 'treeswitch.proto'));
  t.not(released.length, 0);
  t.deepEqual(
    released.filter((fact) => !today.includes(fact)),
    [],
  );
});

// Compares two versions of a type. Assignability will not do: it refuses a new member of a union that is
// handed out, tells classes apart by their private members, and lets a method's parameters narrow.
import { join } from 'node:path';
import ts from 'typescript';
import { REPOSITORY } from '../support/processes.js';

const OPTIONS = {
  strict: true,
  target: ts.ScriptTarget.ES2023,
  lib: ['lib.es2023.d.ts'],
  module: ts.ModuleKind.NodeNext,
  types: ['node'],
  typeRoots: [join(REPOSITORY, 'node_modules/@types')],
};
const NOTHING = ts.TypeFlags.Undefined | ts.TypeFlags.Null;

/** The declarations that `import ... from specifier` finds. */
export function declarationsOf(specifier) {
  const from = join(REPOSITORY, 'user.ts');
  const mode = ts.ModuleKind.ESNext;
  const found = ts.resolveModuleName(specifier, from, OPTIONS, ts.sys, undefined, undefined, mode);
  if (!found.resolvedModule) throw new Error(`${specifier} has no types`);
  return found.resolvedModule.resolvedFileName;
}

export function load(paths) {
  const program = ts.createProgram(paths, OPTIONS);
  const checker = program.getTypeChecker();
  const resolve = (symbol) =>
    symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
  return {
    program,
    checker,
    resolve,
    exportsOf(path) {
      const symbols = checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(path)));
      return new Map(symbols.map((symbol) => [symbol.name, resolve(symbol)]));
    },
    /** Whether it belongs to the language or to a library. */
    isForeign: (symbol) =>
      symbol?.declarations?.some((node) => {
        const file = node.getSourceFile();
        return program.isSourceFileDefaultLibrary(file) || file.fileName.includes('/node_modules/');
      }),
  };
}

export const isHidden = (node) =>
  Boolean(ts.getCombinedModifierFlags(node) & ts.ModifierFlags.NonPublicAccessibilityModifier) ||
  Boolean(node.name && ts.isPrivateIdentifier(node.name));

/** What would break for the users of the symbol `was`, given `now`. */
export function breaks({ checker, isForeign }, was, now, isValue) {
  const seen = new Map();
  const show = (type) => checker.typeToString(type);
  const membersOf = (type) => (type.isUnion() ? type.types : [type]);
  const isOptional = (symbol) => Boolean(symbol.flags & ts.SymbolFlags.Optional);
  const isStructured = (type) => type.flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection);
  const isNominal = (type) =>
    checker.isTupleType(type) || (type.objectFlags & ts.ObjectFlags.Reference && isForeign(type.symbol));
  const under = (step, faults) => faults.map((fault) => step + fault);
  const propertiesOf = (type) =>
    new Map(
      checker
        .getPropertiesOfType(type)
        .filter(({ name, declarations }) => name !== 'prototype' && !declarations?.some(isHidden))
        .map((symbol) => [symbol.name, symbol]),
    );

  /** `input` says that the user makes the value, and the package reads it. */
  function compare(a, b, input) {
    if (a === b) return [];
    const key = `${a.id} ${b.id} ${input}`;
    if (!seen.has(key)) {
      // A type that contains itself is taken to be unbroken there.
      seen.set(key, []);
      seen.set(key, (a.isUnion() || b.isUnion() ? unions : singles)(a, b, input));
    }
    return seen.get(key);
  }

  function unions(a, b, input) {
    const mayLack = (type) => membersOf(type).some(({ flags }) => flags & NOTHING);
    if (!input && mayLack(b) && !mayLack(a)) return [': may now be missing'];
    return membersOf(a).flatMap((member) => {
      const tries = membersOf(b).map((other) => compare(member, other, input));
      if (tries.some((faults) => faults.length === 0)) return [];
      const alike = tries.filter((_, index) => isStructured(member) && isStructured(membersOf(b)[index]));
      return alike.length === 1 ? alike[0] : [`: has lost or changed ${show(member)}`];
    });
  }

  function singles(a, b, input) {
    const changed = [`: was ${show(a)}, and is ${show(b)}`];
    if (a.isTypeParameter() && b.isTypeParameter()) return [];
    if (!isStructured(a) || !isStructured(b)) {
      const widened = input && checker.isTypeAssignableTo(a, b);
      return widened || (!input && a.flags & ts.TypeFlags.Void) ? [] : changed;
    }
    if (isNominal(a) || isNominal(b)) {
      if (a.target?.elementFlags?.join() !== b.target?.elementFlags?.join()) return changed;
      const [given, taken] = input ? [a, b] : [b, a];
      const onlyRead = taken.symbol?.name === `Readonly${given.symbol?.name}`;
      if (a.symbol !== b.symbol && !onlyRead) return changed;
      const others = checker.getTypeArguments(b);
      return checker
        .getTypeArguments(a)
        .slice(0, a.target.typeParameters?.length ?? 0)
        .flatMap((type, index) => under('[]', compare(type, others[index], input)));
    }
    return [...properties(a, b, input), ...indexes(a, b, input), ...signatures(a, b, input)];
  }

  function properties(a, b, input) {
    const [old, current] = [propertiesOf(a), propertiesOf(b)];
    const faults = [...old].flatMap(([name, symbol]) => {
      const other = current.get(name);
      if (!other) return [`.${name}: is gone`];
      const types = [symbol, other].map((property) => checker.getTypeOfSymbol(property));
      return under(`.${name}`, compare(...types, input));
    });
    const required = [...current.values()].filter(
      (symbol) => input && !isOptional(symbol) && (!old.has(symbol.name) || isOptional(old.get(symbol.name))),
    );
    return [...faults, ...required.map(({ name }) => `.${name}: is newly required in an input`)];
  }

  function indexes(a, b, input) {
    return checker.getIndexInfosOfType(a).flatMap(({ keyType, type }) => {
      const other = checker.getIndexInfosOfType(b).find((info) => info.keyType === keyType);
      return other ? under('[]', compare(type, other.type, input)) : [': takes no index any more'];
    });
  }

  function signatures(a, b, input) {
    return [ts.SignatureKind.Call, ts.SignatureKind.Construct].flatMap((kind) =>
      checker.getSignaturesOfType(a, kind).flatMap((signature) => {
        const tries = checker
          .getSignaturesOfType(b, kind)
          .filter(({ declaration }) => !declaration || !isHidden(declaration))
          .map((other) => calls(signature, other, input));
        return tries.find((faults) => faults.length === 0) ?? tries[0] ?? [': cannot be called any more'];
      }),
    );
  }

  function calls(a, b, input) {
    const faults = a.parameters.flatMap((parameter, index) => {
      const other = b.parameters[index];
      if (!other) return [`(${parameter.name}): is gone`];
      const types = [parameter, other].map((symbol) => checker.getTypeOfSymbol(symbol));
      return under(`(${parameter.name})`, compare(...types, !input));
    });
    if (!input && b.minArgumentCount > a.minArgumentCount) faults.push('(): needs more arguments');
    return [...faults, ...under('()', compare(a.getReturnType(), b.getReturnType(), input))];
  }

  const both = (typeOf) => compare(typeOf(was), typeOf(now), false);
  return [
    ...new Set([
      ...(was.flags & ts.SymbolFlags.Type ? both(checker.getDeclaredTypeOfSymbol) : []),
      ...(isValue ? both(checker.getTypeOfSymbol) : []),
    ]),
  ];
}

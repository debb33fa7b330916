// On its own, because a bundle that runs from V8's code cache cannot call import(). See cli/run-bundle.ts.
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';

export function importFile(path: string): Promise<unknown> {
  return import(pathToFileURL(resolve(path)).href);
}

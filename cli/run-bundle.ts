// Starts a dataplane or a controller from one bundled file and V8's code cache, in under half the time that
// loading them module by module takes. A lab starts dozens, and a restart must fit within the lease.
import { createRequire } from 'node:module';
import { importFile } from '../controller/runtime/import-file.js';

const require = createRequire(import.meta.url);
// Importing these would also load all that they offer lazily.
const { existsSync, readFileSync, renameSync, writeFileSync } =
  require('node:fs') as typeof import('node:fs');
const { setFlagsFromString } = require('node:v8') as typeof import('node:v8');
const { Script } = require('node:vm') as typeof import('node:vm');

/** By then a process has run, and so compiled, all that a start needs. */
const STARTED_MS = 1000;

type Bundle = (require: (id: string) => unknown, url: string) => void;

export function runBundle(command: string): void {
  const filename = require.resolve('./processes.bundle.js');
  const cache = `${filename}.${command}-${process.version}-${process.arch}.cache`;
  const cachedData = load(cache);
  const script = new Script(readFileSync(filename, 'latin1'), { filename, cachedData });
  setTimeout(() => {
    if (!cachedData) save(cache, () => script.createCachedData());
    // V8 would double its young heap again and again over the hours. A cache made after this would be refused.
    setFlagsFromString('--semi-space-growth-factor=1');
  }, STARTED_MS).unref();
  const bundle = script.runInThisContext() as Bundle;
  bundle((id): unknown => (id.endsWith('/import-file.js') ? { importFile } : require(id)), import.meta.url);
}

function load(path: string): Buffer | undefined {
  try {
    return readFileSync(path);
  } catch {
    return undefined;
  }
}

/** The cache lives beside the code, so that only those who could change the code can change it. */
function save(path: string, create: () => Buffer): void {
  const draft = `${path}.${Math.random()}.cache`;
  try {
    if (existsSync(path)) return;
    writeFileSync(draft, '', { mode: 0o644 });
    writeFileSync(draft, create());
    renameSync(draft, path);
  } catch {
    // The package is not ours to write to. Starts are only slower.
  }
}

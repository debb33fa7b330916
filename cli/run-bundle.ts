// Starts a dataplane or a controller from one bundled file and V8's code cache, in under half the time that
// loading them module by module takes. A lab starts dozens, and a restart must fit within the lease.
import { createRequire } from 'node:module';
import { importFile } from '../controller/runtime/import-file.js';

const require = createRequire(import.meta.url);
// Importing these would also load all that they offer lazily.
const { createHash } = require('node:crypto') as typeof import('node:crypto');
const { readFileSync, renameSync, rmSync, writeFileSync } = require('node:fs') as typeof import('node:fs');
const { setFlagsFromString } = require('node:v8') as typeof import('node:v8');
const { Script } = require('node:vm') as typeof import('node:vm');

/** By then a process has run, and so compiled, all that a start needs. */
const STARTED_MS = 1000;
const DIGEST_BYTES = 20;

type Bundle = (require: (id: string) => unknown, url: string) => void;

export function runBundle(command: string): void {
  const filename = require.resolve('./processes.bundle.js');
  const cache = `${filename}.${command}-${process.version}-${process.arch}.cache`;
  const source = readFileSync(filename, 'latin1');
  const cachedData = load(cache, source);
  const script = new Script(source, { filename, cachedData });
  const wasMissing = cachedData === undefined;
  setTimeout(() => {
    // Another process may have made it meanwhile, as when a lab starts dozens.
    if (script.cachedDataRejected || (wasMissing && !load(cache, source))) save(cache, source, script);
    // V8 would double its young heap again and again over the hours. A cache made after this would be refused.
    setFlagsFromString('--semi-space-growth-factor=1');
  }, STARTED_MS).unref();
  const bundle = script.runInThisContext() as Bundle;
  bundle((id): unknown => (id.endsWith('/import-file.js') ? { importFile } : require(id)), import.meta.url);
}

// V8 checks neither the cache's bytes nor more of the source than its length, and runs whatever it is given.
function digestOf(source: string, data: Buffer): Buffer {
  return createHash('sha1').update(source, 'latin1').update(data).digest();
}

/** Undefined unless the file is whole, and was made from this source. */
function load(path: string, source: string): Buffer | undefined {
  try {
    const file = readFileSync(path);
    const data = file.subarray(0, -DIGEST_BYTES);
    return digestOf(source, data).equals(file.subarray(-DIGEST_BYTES)) ? data : undefined;
  } catch {
    return undefined;
  }
}

/** The cache lives beside the code, so that only those who could change the code can change it. */
function save(path: string, source: string, script: InstanceType<typeof Script>): void {
  const draft = `${path}.${Math.random()}.cache`;
  try {
    writeFileSync(draft, '', { mode: 0o644 });
    try {
      const data = script.createCachedData();
      writeFileSync(draft, Buffer.concat([data, digestOf(source, data)]));
      renameSync(draft, path);
    } finally {
      rmSync(draft, { force: true });
    }
  } catch {
    // The package is not ours to write to, or the disk is full. Starts are only slower.
  }
}

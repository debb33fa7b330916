import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { REPOSITORY, run, scratchDir } from '../support/processes.js';

function filesOf(dir) {
  const names = readdirSync(dir, { recursive: true }).filter((name) => name.endsWith('.ts'));
  return Object.fromEntries(names.map((name) => [name, readFileSync(join(dir, name), 'utf8')]));
}

test('the generated types are those of the contract (else run `npm run generate`)', async (t) => {
  const fresh = scratchDir(t);
  t.like(await run([process.execPath, 'scripts/generate-proto.js', fresh], { cwd: REPOSITORY }), {
    status: 0,
  });
  t.deepEqual(filesOf(join(REPOSITORY, 'proto/generated')), filesOf(fresh));
});

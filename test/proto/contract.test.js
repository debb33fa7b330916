import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { encodeChange } from '../../dist/rpc/status-messages.js';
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

test('a number that protobuf would wrap or round is refused', (t) => {
  for (const value of [2 ** 32 + 16, -16, 16.5, NaN]) {
    for (const change of [
      { type: 'priority', priority: value },
      { type: 'port', cost: value },
      { type: 'port', priority: value },
    ]) {
      t.throws(() => encodeChange(change), { message: new RegExp(`^${value} is no valid`) });
    }
  }
});

// `npm run fuzz`: random fault scenarios, each failure saved as a topology file to run again.
import { mkdtempSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Command, InvalidArgumentError, Option } from 'commander';
import { FAULT_KINDS } from '../../dist/sim/conform/random-scenario.js';
import { saveNetwork } from '../../dist/sim/conform/save.js';
import { PROTOCOL_NAMES } from '../../dist/proto/model.js';
import { trial } from './trial.js';

const MAX_SHOWN = 10;

function wholeNumber(text) {
  if (/^\d{1,9}$/.test(text)) return Number(text);
  throw new InvalidArgumentError('Use a whole number.');
}

const {
  protocol,
  count,
  seed: firstSeed,
  faults,
  swaps,
  reflexes,
} = new Command('npm run fuzz --')
  .addOption(new Option('--protocol <name>', 'the protocol to try').choices(PROTOCOL_NAMES).default('pstp'))
  .option('--count <n>', 'how many scenarios', wholeNumber, 10_000)
  .option('--seed <n>', 'the first seed', wholeNumber, 1)
  .addOption(new Option('--faults <kinds...>', 'only these kinds of fault').choices(FAULT_KINDS))
  .addOption(
    new Option('--swaps <names...>', 'what a swap may choose, if not the same protocol').choices(
      PROTOCOL_NAMES,
    ),
  )
  .option('--reflexes', 'let controllers arm reflexes', true)
  .option('--no-reflexes', 'leave every answer to the controllers, which is faster')
  .parse()
  .opts();

const failed = [];
const excused = new Map();
let folder;
for (let seed = firstSeed; seed < firstSeed + count; seed++) {
  const { description, failures, excuses, jitterMs } = await trial(protocol, seed, {
    faults,
    swaps,
    reflexes,
  });
  for (const excuse of new Set(excuses)) excused.set(excuse, (excused.get(excuse) ?? 0) + 1);
  if (failures.length === 0 || failed.push(seed) > MAX_SHOWN) continue;
  folder ??= mkdtempSync(join(tmpdir(), 'treeswitch-fuzz-'));
  const file = saveNetwork(description, folder, `${protocol}-${seed}`);
  console.log(
    `seed ${seed}: ${failures.join('\n  ')}\n  replay: treeswitch sim ${file} --seed ${seed}${reflexes ? '' : ' --no-reflexes'}${jitterMs ? ` --jitter ${jitterMs}` : ''} --events`,
  );
}

console.log(`${protocol}: ${failed.length} of ${count} scenarios failed`);
if (failed.length > MAX_SHOWN)
  console.log(`the next failing seeds: ${failed.slice(MAX_SHOWN, 100).join(' ')}`);
for (const [excuse, times] of excused)
  console.log(`${times} had a passing loop that the manual permits: ${excuse}`);
process.exitCode = failed.length > 0 ? 1 : 0;

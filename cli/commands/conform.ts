import { Command } from 'commander';
import { checkedChoice } from '../../dataplane/config/config.js';
import { CASES } from '../../sim/conform/cases.js';

interface Options {
  readonly seed: string;
  readonly save?: string;
  readonly json?: boolean;
}

const NAMES = CASES.map(({ name }) => name);
const NAME_WIDTH = Math.max(...NAMES.map((name) => name.length));

async function conform(source: string, names: string[], options: Options): Promise<void> {
  const { loadProtocol } = await import('../../controller/runtime/load.js');
  const { runCase } = await import('../../sim/conform/conform.js');
  const { saveNetwork } = await import('../../sim/conform/save.js');
  const { checkedSeed } = await import('../../sim/simulate.js');
  const firstSeed = checkedSeed(options.seed);
  const wanted = names.map((name) => checkedChoice('case', name, NAMES));
  const protocol = await loadProtocol(source);
  const say = options.json ? () => {} : console.log;

  const cases = [];
  for (const testCase of CASES.filter(({ name }) => wanted.length === 0 || wanted.includes(name))) {
    const { name, rule, failure } = await runCase(protocol, testCase, firstSeed);
    say(`${failure ? 'FAIL' : 'pass'}  ${name.padEnd(NAME_WIDTH)}  ${rule}`);
    const file =
      failure && options.save && saveNetwork(failure.network, options.save, `${name}-${failure.seed}`);
    if (failure) say(`      seed ${failure.seed}: ${failure.reason}`);
    if (file)
      say(`      replay: treeswitch sim ${file} --protocol ${source} --seed ${failure.seed} --events`);
    cases.push({ name, rule, passed: !failure, ...failure });
  }

  const failed = cases.filter(({ passed }) => !passed).length;
  const passed = cases.length - failed;
  say(`\n${protocol.name} passed ${passed} of ${cases.length} cases.`);
  if (failed > 0 && !options.save)
    say('Add --save <folder> to get each failing network as a file for treeswitch sim.');
  if (options.json) console.log(JSON.stringify({ protocol: protocol.name, passed, failed, cases }, null, 2));
  process.exitCode = failed > 0 ? 1 : 0;
}

export default new Command('conform')
  .description('grade a spanning-tree controller in the simulator')
  .argument('<protocol>', 'pstp, stp, rstp, none or the path of a module')
  .argument('[cases...]', `only these of: ${NAMES.join(', ')}`)
  .option('--seed <n>', 'the first seed of each case', '1')
  .option('--save <folder>', 'write each failing network there as a topology file')
  .option('--json', 'print JSON')
  .action(conform);

import { Command, Option } from 'commander';
import { PROCESS_MODES } from '../../lab/processes/pool.js';
import type { LabOptions } from '../../lab/shell/run-lab.js';

export default new Command('lab')
  .summary('build a real network and open a shell on it')
  .description(
    'Build a network from namespaces, veth links and real switch processes, and open a shell on it. ' +
      'Needs no root. Commands may come from a pipe; the exit status is then 1 if any of them failed.',
  )
  .argument('[topology]', 'a YAML file, a topology.in, or a built-in such as ring:5 or grid:3x3', 'course')
  .option(
    '--protocol <protocol>',
    "pstp, stp, rstp, mstp, fabric, none or the path of a module or a program (default: the topology's)",
  )
  .option('--web', 'serve a live view on loopback, and print its address')
  .option('--web-port <port>', 'serve it on this port (default: a free one)')
  .option(
    '--manual <switch>',
    'wire this switch up, but leave starting it to you (may be repeated)',
    (name: string, names: string[] = []) => [...names, name],
  )
  .addOption(
    new Option('--processes <mode>', 'whether switches share processes; auto does above 16 switches')
      .choices(PROCESS_MODES)
      .default('auto'),
  )
  .addHelpText(
    'after',
    "\nExample:\n  printf 'wait\\npingall\\ninfo\\n' | treeswitch lab grid:3x3 --protocol rstp\n\nType `help` in the shell for its commands.",
  )
  .action(async (topology: string, options: LabOptions) => {
    const { runLab } = await import('../../lab/shell/run-lab.js');
    if (!(await runLab(topology, options))) process.exitCode = 1;
  });

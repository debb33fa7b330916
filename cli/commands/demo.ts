import { Command } from 'commander';

export default new Command('demo')
  .summary('show the course network from start to finish')
  .description(
    'Build the course network in private namespaces, show its tree, ping between its hosts, cut a link ' +
      'and show the recovery. Needs no root, and exits non-zero if a result is wrong.',
  )
  .option(
    '--protocol <protocol>',
    'pstp, stp, rstp, mstp, fabric, none or the path of a module or a program (default: pstp)',
  )
  .action(async ({ protocol }: { protocol?: string }) => {
    const { runDemo } = await import('../../lab/demo/demo.js');
    await runDemo(protocol);
  });

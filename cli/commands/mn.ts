import { Command } from 'commander';
import { PLUGIN_PATH, runMininet } from '../../lab/mininet/launch.js';

const EXAMPLES = `
Examples:
  sudo treeswitch mn --topo torus,3,3 --test pingall
  sudo treeswitch mn --switch treeswitch,protocol=rstp,tag=dot1q --topo tree,2
  sudo mn --custom "$(treeswitch mn --plugin-path)" --switch treeswitch --controller none --wait

A switch takes protocol, tag, priority, mac, hello, max_age, forward_delay, ageing, fast_path and processes.
\`mn --help\` lists Mininet's own arguments.`;

export default new Command('mn')
  .description('run Mininet with treeswitch as its switch')
  .argument('[arguments...]', "mn's arguments, passed on as they are")
  .option('--plugin-path', 'print the path of the plug-in, for `mn --custom` and for scripts')
  .allowUnknownOption()
  .addHelpText('after', EXAMPLES)
  .action(async (args: string[], { pluginPath }: { pluginPath?: boolean }) => {
    if (pluginPath) console.log(PLUGIN_PATH);
    else process.exitCode = await runMininet(args);
  });

import { Command } from 'commander';
import { loadProtocol } from '../../controller/runtime/load.js';
import { createLog, type LogOptions, withLogOptions } from '../logging.js';
import {
  CONFIG_HELP,
  configPath,
  PROTOCOL_HELP,
  switchName,
  type SwitchOptions,
  withSwitchOptions,
} from '../options.js';
import { supervise } from '../supervise.js';

type Options = SwitchOptions & LogOptions & { readonly protocol?: string };

const command = withSwitchOptions(new Command('run').argument('<config>', CONFIG_HELP))
  .argument('[interfaces...]', "only these of the file's ports, numbered in this order")
  .description('run a dataplane and its controller, restarting a controller that dies')
  .option('--protocol <protocol>', PROTOCOL_HELP);

export default withLogOptions(command).action(
  async (argument: string, interfaces: string[], options: Options) => {
    const { tag, fastPath, protocol, logLevel, logJson } = options;
    const path = configPath(argument);
    const name = switchName(path, options);
    // A controller that cannot even load would be restarted for ever.
    if (protocol !== undefined) await loadProtocol(protocol);
    const logFlags = [`--log-level=${logLevel}`, ...(logJson ? ['--log-json'] : [])];
    const status = await supervise(
      [
        'dataplane',
        ...logFlags,
        `--name=${name}`,
        ...(tag ? [`--tag=${tag}`] : []),
        ...(fastPath ? [`--fast-path=${fastPath}`] : []),
        ...interfaces.map((port) => `--only-port=${port}`),
        '--',
        path,
      ],
      ['controller', ...logFlags, ...(protocol ? [`--protocol=${protocol}`] : []), '--', name],
      createLog(name, options),
    );
    process.exit(status);
  },
);

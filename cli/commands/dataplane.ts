import { Command } from 'commander';
import { readConfig } from '../../dataplane/config/parse.js';
import { createLog, type LogOptions, withLogOptions } from '../logging.js';
import { configPath, switchName, type SwitchOptions, tcpOf, type TlsOptions } from '../options.js';
import { withSwitchOptions, withTlsOptions } from '../options.js';
import { onStopRequest } from '../signals.js';

type Options = SwitchOptions & TlsOptions & LogOptions & { readonly listen?: string };

const command = withSwitchOptions(new Command('dataplane'))
  .description("run a switch's dataplane, which forwards frames")
  .option('--listen <host:port>', 'also listen on TCP, with the three --tls flags');

export default withLogOptions(withTlsOptions(command)).action(async (argument: string, options: Options) => {
  const path = configPath(argument);
  const config = readConfig(path);
  const name = switchName(path, options);
  const tcp = tcpOf('--listen', options.listen, options);
  const { startDataplane } = await import('../../dataplane/start.js');
  onStopRequest(() => process.exit());
  const log = createLog(`${name} dataplane`, options);
  await startDataplane({ name, config: { ...config, tag: options.tag ?? config.tag }, log, tcp });
  process.send?.('ready');
});

import { Command } from 'commander';
import { parseConfig } from '../../dataplane/config/parse.js';
import { fileError, readTextFile } from '../../base/text-file.js';
import { InterfaceError } from '../../dataplane/io/interface-error.js';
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
  const lineOfPort = new Map<string, number>();
  const config = parseConfig(readTextFile(path), path, lineOfPort);
  const name = switchName(path, options);
  const tcp = tcpOf('--listen', options.listen, options);
  const { startDataplane } = await import('../../dataplane/start.js');
  onStopRequest(() => process.exit());
  const log = createLog(`${name} dataplane`, options);
  await startDataplane({
    name,
    config: { ...config, tag: options.tag ?? config.tag, fastPath: options.fastPath ?? config.fastPath },
    log,
    tcp,
  }).catch((error: unknown) => {
    throw error instanceof InterfaceError
      ? fileError(path, lineOfPort.get(error.port)!, error.message)
      : error;
  });
  process.send?.('ready');
});

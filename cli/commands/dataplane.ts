import { Command, Option } from 'commander';
import { parseConfig } from '../../dataplane/config/parse.js';
import { withOnlyPorts } from '../../dataplane/config/only-ports.js';
import { fileError, readTextFile } from '../../base/text-file.js';
import { InterfaceError } from '../../dataplane/io/interface-error.js';
import type { DataplaneSpec } from '../../lab/processes/orders.js';
import { type Hosted, type HostOptions, SwitchHost, withManagedOption } from '../hosting.js';
import { withLogOptions } from '../logging.js';
import { CONFIG_HELP, configPath, requireOneSwitch, switchName, type SwitchOptions } from '../options.js';
import { tcpOf, type TlsOptions, withSwitchOptions, withTlsOptions } from '../options.js';

type Options = SwitchOptions &
  TlsOptions &
  HostOptions & { readonly listen?: string; readonly onlyPort?: string[] };

const command = withSwitchOptions(new Command('dataplane'))
  .description('run the dataplane of one switch or several, which forwards frames')
  .argument('[config...]', `for each switch, ${CONFIG_HELP}`)
  .option('--listen <host:port>', 'also listen on TCP, with the three --tls flags')
  .addOption(new Option('--only-port <names...>', 'the interfaces that `run` was given').hideHelp());

withManagedOption(withLogOptions(withTlsOptions(command)));

export default command.action(async (files: string[], options: Options) => {
  requireOneSwitch(files.length, { '--name': options.name, '--listen': options.listen });
  const host = new SwitchHost(command, options);
  const { startDataplane } = await import('../../dataplane/start.js');

  /** `path` is where errors say that the switch file is. */
  async function run(spec: DataplaneSpec, path: string, { log, signal, onReady }: Hosted): Promise<void> {
    const lineOfPort = new Map<string, number>();
    const config = withOnlyPorts(parseConfig(spec.config, path, lineOfPort), options.onlyPort, path);
    let onFault!: (error: unknown) => void;
    const ended = new Promise<{ error: unknown } | undefined>((resolve) => {
      onFault = (error) => resolve({ error });
      signal.addEventListener('abort', () => resolve(undefined));
    });
    const dataplane = await startDataplane({
      name: spec.name,
      config: { ...config, tag: options.tag ?? config.tag, fastPath: options.fastPath ?? config.fastPath },
      netns: spec.netns,
      tcp: tcpOf('--listen', options.listen, options),
      // Rings for hundreds of ports would take more memory, and more time to make, than all the rest.
      ringBudgetBytes: spec.crowded ? 0 : undefined,
      log,
      onFault,
    }).catch((error: unknown) => {
      throw error instanceof InterfaceError
        ? fileError(path, lineOfPort.get(error.port)!, error.message)
        : error;
    });
    onReady();
    const fault = await ended;
    dataplane.stop();
    if (fault) throw fault.error;
  }

  if (options.managed) return host.takeOrders<DataplaneSpec>((spec, hosted) => run(spec, spec.name, hosted));
  await host.runAll(
    files.map(configPath).map((path) => ({ name: switchName(path, options), path })),
    ({ path, ...spec }, hosted) => run({ ...spec, config: readTextFile(path) }, path, hosted),
  );
});

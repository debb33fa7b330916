import { Command } from 'commander';
import { loadProtocol } from '../../controller/runtime/load.js';
import { tuneProcess } from '../../dataplane/io/tuning.js';
import type { ControllerSpec } from '../../lab/processes/orders.js';
import { type HostOptions, type RunSwitch, SwitchHost, withManagedOption } from '../hosting.js';
import { withLogOptions } from '../logging.js';
import { PROTOCOL_HELP, requireOneSwitch, targetOf, type TargetOptions } from '../options.js';
import { withConnectOptions } from '../options.js';

type Options = TargetOptions & HostOptions & Pick<ControllerSpec, 'protocol' | 'takeover'>;

const command = new Command('controller')
  .description('run the controller of one switch or several, which computes the spanning tree')
  .argument('[name...]', "the switches' names")
  .option('--protocol <protocol>', PROTOCOL_HELP)
  .option('--takeover', 'replace a controller that is attached');

withManagedOption(withLogOptions(withConnectOptions(command)));

export default command.action(async (names: string[], options: Options) => {
  requireOneSwitch(names.length, { '--connect': options.connect });
  const host = new SwitchHost(command, options);
  const { runController } = await import('../../controller/runtime/run-controller.js');
  tuneProcess('controller');
  const run: RunSwitch<ControllerSpec> = async ({ name, protocol, takeover, crowded }, hosted) =>
    runController({
      ...hosted,
      target: await targetOf(name, options),
      protocol: protocol === undefined ? undefined : await loadProtocol(protocol, hosted.log),
      takeover,
      crowded,
    });
  if (options.managed) return host.takeOrders(run);

  const { protocol, takeover } = options;
  // A wrong protocol is one mistake, and not one for each switch.
  if (protocol !== undefined) await loadProtocol(protocol);
  await host.runAll(
    names.map((name) => ({ name, protocol, takeover })),
    run,
  );
});

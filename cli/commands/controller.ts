import { Command } from 'commander';
import { loadProtocol } from '../../controller/runtime/load.js';
import { tuneProcess } from '../../dataplane/io/tuning.js';
import { createLog, type LogOptions, withLogOptions } from '../logging.js';
import { PROTOCOL_HELP, targetOf, type TargetOptions, withTargetOptions } from '../options.js';
import { onStopRequest } from '../signals.js';

type Options = TargetOptions & LogOptions & { readonly protocol?: string; readonly takeover?: boolean };

const command = new Command('controller')
  .description("run a switch's controller, which computes the spanning tree")
  .option('--protocol <protocol>', PROTOCOL_HELP)
  .option('--takeover', 'replace a controller that is attached');

export default withLogOptions(withTargetOptions(command)).action(async (name: string, options: Options) => {
  onStopRequest(() => process.exit());
  const { runController } = await import('../../controller/runtime/run-controller.js');
  tuneProcess('controller');
  await runController({
    target: await targetOf(name, options),
    protocol: options.protocol === undefined ? undefined : await loadProtocol(options.protocol),
    takeover: options.takeover,
    log: createLog(`${name} controller`, options),
  });
  // Someone's own module may have left a timer or a socket open.
  process.exit();
});

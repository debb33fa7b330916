import { Command } from 'commander';
import { MAX_RULES } from '../../proto/rules.js';
import { withClient } from '../../rpc/client.js';
import { targetOf, type TargetOptions, withTargetOptions } from '../options.js';
import { statusJson, statusText } from '../switch-report.js';

const command = new Command('show')
  .description("print a running switch's root, ports, counters, drops, rules and MAC table")
  .option('--json', 'print JSON');

export default withTargetOptions(command).action(
  async (name: string, options: TargetOptions & { json?: boolean }) => {
    const status = await withClient(await targetOf(name, options), (client) =>
      client.status({ maxRules: MAX_RULES }),
    );
    console.log(options.json ? JSON.stringify(statusJson(status), null, 2) : statusText(status));
  },
);

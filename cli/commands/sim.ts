import { Command } from 'commander';
import { BUILT_IN_FORMS } from '../../lab/topology/built-ins.js';
import { checkedSeconds } from '../../lab/topology/limits.js';
import type { SimEvent } from '../../lab/sim/timeline.js';

interface Options {
  readonly protocol?: string;
  readonly seed: string;
  readonly until?: string;
  readonly json?: boolean;
  readonly events?: boolean;
  readonly repeats?: boolean;
  readonly draw?: string;
}

async function sim(source: string, scenario: string | undefined, options: Options): Promise<void> {
  const { checkedSeed, simulate } = await import('../../lab/sim/simulate.js');
  const { carryOut, planRun } = await import('../../lab/sim/run.js');
  const { formatEvent, formatRun, renumbering, runAsJson } = await import('../../lab/sim/run-report.js');
  const settings = { protocol: options.protocol, seed: checkedSeed(options.seed) };
  const plan = await planRun(
    source,
    scenario,
    options.until === undefined ? undefined : checkedSeconds(options.until),
  );
  const drawing = options.draw === undefined ? undefined : await import('../../lab/draw/index.js');
  drawing?.checkDrawable(plan.topology, options.draw);

  const events: SimEvent[] | undefined = options.events || options.repeats ? [] : undefined;
  const renumber = renumbering(plan.topology);
  const listener = (raw: SimEvent): void => {
    if (raw.kind === 'repeat' && !options.repeats) return;
    const event = { ...raw, text: renumber(raw.text) };
    if (options.json) events?.push(event);
    else console.log(formatEvent(event));
  };
  const outcome = carryOut(await simulate(plan.topology, settings), plan, events && listener);
  console.log(options.json ? runAsJson(outcome, events) : (events ? '\n' : '') + formatRun(plan, outcome));
  await drawing?.drawToFile(outcome.view, options.draw!);
  process.exitCode = outcome.violations.length > 0 ? 1 : 0;
}

export default new Command('sim')
  .description('run a network in virtual time, and check that it never loops and finds the right tree')
  .argument('<topology>', `a topology.in or YAML file, or ${BUILT_IN_FORMS}`)
  .argument('[scenario]', 'a scenario.in file, for a topology.in')
  .option('--protocol <name>', 'pstp, stp, rstp, none or the path of a module, for every switch')
  .option('--seed <n>', 'decides when controllers start and which frames are lost', '1')
  .option('--until <seconds>', 'show the network at this time, not once it is at rest')
  .option('--json', 'print JSON')
  .option('--events', 'print a timeline of BPDUs, roles, states and frames')
  .option('--repeats', 'as --events, with the BPDUs that say nothing new')
  .option('--draw <file>', 'draw the network as .png, .svg or .dot')
  .action(sim);

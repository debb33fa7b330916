import { Command, Option } from 'commander';
import { TreeswitchError } from '../../base/error.js';
import type { Plan } from '../../sim/run.js';
import type { SimEvent } from '../../sim/timeline.js';
import { BUILT_IN_FORMS } from '../../topology/built-ins.js';
import { checkedSeconds, checkLimit } from '../../topology/limits.js';
import type { TreeChoice } from '../../view/web/messages.js';
import { onStopRequest } from '../signals.js';

interface Options {
  readonly protocol?: string;
  readonly seed: string;
  readonly jitter?: string;
  readonly until?: string;
  readonly reflexes?: boolean;
  readonly json?: boolean;
  readonly events?: boolean;
  readonly repeats?: boolean;
  readonly why?: boolean;
  readonly html?: string;
  readonly draw?: string;
  readonly instance?: string;
  readonly vlan?: string;
  readonly web?: boolean;
  readonly webPort?: string;
}

async function sim(source: string, scenario: string | undefined, options: Options): Promise<void> {
  const { checkedSeed, simulate } = await import('../../sim/simulate.js');
  const { executePlan, planRun, replayEndMs } = await import('../../sim/run.js');
  const { formatRun, runAsJson } = await import('../../sim/run-report.js');
  const settings = {
    protocol: options.protocol,
    seed: checkedSeed(options.seed),
    reflexes: options.reflexes,
    jitterMs: Number(options.jitter ?? 0),
  };
  const plan = await planRun(
    source,
    scenario,
    options.until === undefined ? undefined : checkedSeconds(options.until),
  );
  const start = (): ReturnType<typeof simulate> => simulate(plan.topology, settings);
  const drawing =
    options.draw !== undefined || options.web ? await import('../../view/draw/index.js') : undefined;
  drawing?.checkDrawable(plan.topology, options.draw);
  const tree = await chosenTree(plan, options);
  if (options.html !== undefined) await writePage(plan, options.html, settings);

  const events: SimEvent[] | undefined = options.events ? [] : undefined;
  const outcome = executePlan(await start(), plan, events && (await listenerFor(plan, options, events)));
  console.log(
    options.json
      ? runAsJson(outcome, events, options.why)
      : (events ? '\n' : '') + formatRun(plan, outcome, options.why),
  );
  process.exitCode = outcome.violations.length > 0 ? 1 : 0;
  if (options.draw !== undefined) await drawing?.drawToFile(outcome.view, options.draw, tree);
  if (!options.web) return;

  const { serveSimulation } = await import('../../view/web/index.js');
  const web = await serveSimulation(
    { start, endMs: plan.endMs ?? replayEndMs(plan.topology, outcome.convergedMs ?? outcome.view.timeMs) },
    { port: options.webPort },
  );
  onStopRequest(() => void web.close());
  console.log(`Web view: ${web.url}`);
}

async function chosenTree({ topology }: Plan, { instance, vlan, draw }: Options): Promise<TreeChoice> {
  if (instance === undefined && vlan === undefined) return {};
  if (draw === undefined)
    throw new TreeswitchError('--instance and --vlan choose what is drawn. Add --draw and a file');
  const { parseChoice } = await import('../../view/tree-choice.js');
  return parseChoice(topology, vlan === undefined ? `msti${instance}` : `vlan${vlan}`);
}

async function writePage(
  { topology }: Plan,
  path: string,
  { protocol, seed }: { protocol?: string; seed: number },
): Promise<void> {
  const { withProtocol } = await import('../../topology/protocol.js');
  const { writePlayground } = await import('../../view/playground/html.js');
  await writePlayground({ topology: withProtocol(topology, protocol), seed }, path);
}

/** Prints the timeline as it happens, or for JSON gathers it in `events`. */
async function listenerFor(
  plan: Plan,
  options: Options,
  events: SimEvent[],
): Promise<(event: SimEvent) => void> {
  const { formatEvent, wordingOf } = await import('../../sim/run-report.js');
  const word = wordingOf(plan.topology);
  return (raw) => {
    if (raw.kind === 'repeat' && !options.repeats) return;
    const event = { ...raw, text: word(raw) };
    if (options.json) checkLimit('timeline events in JSON', events.push(event));
    else console.log(formatEvent(event));
  };
}

export default new Command('sim')
  .description('run a network in virtual time, and check that it never loops and finds the right tree')
  .argument('<topology>', `a topology.in or YAML file, or ${BUILT_IN_FORMS}`)
  .argument('[scenario]', 'a scenario.in file, for a topology.in')
  .option(
    '--protocol <name>',
    'pstp, stp, rstp, mstp, fabric, none or the path of a module or a program, for every switch',
  )
  .option('--seed <n>', 'decides when controllers start and which frames are lost', '1')
  .option('--jitter <ms>', 'delay each message to or from a controller by up to this much')
  .option('--until <seconds>', 'show the network at this time, not once it is at rest')
  .option('--reflexes', 'let controllers arm reflexes, as real ones do (the default)')
  .option('--no-reflexes', 'arm none, which runs a large network faster')
  .option('--json', 'print JSON')
  .option('--events', 'print a timeline of BPDUs, roles, states and frames')
  .addOption(
    new Option('--repeats', 'as --events, with the BPDUs that say nothing new').implies({ events: true }),
  )
  .option('--why', 'show the vectors that gave each port its role, and the field that decided')
  .option('--html <file>', 'write a playground: one page that runs and edits this network, with no server')
  .option('--draw <file>', 'draw the network as .png, .svg or .dot')
  .option('--instance <n>', "draw this MSTP instance's tree, not the CIST")
  .addOption(new Option('--vlan <n>', 'draw the tree that this VLAN follows').conflicts('instance'))
  .addOption(new Option('--web', 'replay the run in a browser, until Ctrl-C').conflicts('json'))
  .addOption(new Option('--web-port <n>', 'as --web, on this port and not a free one').implies({ web: true }))
  .action(sim);

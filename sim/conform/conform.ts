// Runs a controller through the cases. It is judged by what its switches do, so any wire format will do.
import type { Protocol } from '../../controller/controller.js';
import { simulate } from '../simulate.js';
import { describeViolation, type Simulation } from '../simulation.js';
import { Random } from '../../base/random.js';
import type { Case } from './cases.js';
import { deliveryFault } from './delivery.js';
import { withSendLimit } from './send-limit.js';

/** Tries the case with one seed after another. Resolves to the reason why the last one failed, if it did. */
export async function runCase(
  protocol: Protocol,
  testCase: Case,
  firstSeed: number,
  onSeed?: (seed: number) => void,
): Promise<string | undefined> {
  const limited = withSendLimit(protocol);
  for (let run = 0; run < testCase.runs; run++) {
    const seed = (firstSeed + run) >>> 0;
    onSeed?.(seed);
    const sim = await simulate(testCase.network(new Random(seed)), { protocol: limited, seed });
    const reason = judge(sim, testCase);
    if (reason !== undefined) return reason;
  }
  return undefined;
}

/** The reason why the run fails, if it does. */
function judge(sim: Simulation, { also }: Case): string | undefined {
  sim.settle();
  const first = (...kinds: string[]): string | undefined => {
    const violation = sim.violations.find(({ kind }) => kinds.includes(kind));
    return violation && (violation.kind === 'wrong-tree' ? violation.message : describeViolation(violation));
  };
  const crash = first('controller');
  if (crash) return crash;
  const fault = first('unsettled', 'wrong-tree');
  if (fault) return fault + deafnessHint(sim);
  if (also === 'no-loop') return first('loop');
  return also === 'delivery' ? deliveryFault(sim) : undefined;
}

function deafnessHint(sim: Simulation): string {
  if (sim.controlFrames === 0) return '. The controller never sent a frame';
  const ports = [...sim.view().statuses.values()].flatMap((status) => status.ports);
  if (ports.some(({ counters }) => counters.rxControl > 0)) return '';
  return '. No controller heard another: send frames to 01:80:c2:00:00:00';
}

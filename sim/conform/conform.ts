// Runs a controller through the cases. It is judged by what its switches do, so any wire format will do.
import { runInNewContext } from 'node:vm';
import type { Protocol } from '../../controller/controller.js';
import { systemCode, TreeswitchError } from '../../base/error.js';
import { simulate } from '../simulate.js';
import { describeViolation, type Simulation } from '../simulation.js';
import type { Description } from '../../topology/description.js';
import { Random } from '../../base/random.js';
import type { Case } from './cases.js';
import { deliveryFault } from './delivery.js';
import { withSendLimit } from './send-limit.js';

/** Real time, for one run that takes a hundredth of a second. It ends a controller that never returns. */
const TIMEOUT_MS = 30_000;

export interface Failure {
  readonly reason: string;
  readonly seed: number;
  readonly network: Description;
}

export interface Result {
  readonly name: string;
  readonly rule: string;
  readonly failure: Failure | undefined;
}

/** Tries the case with one seed after another, up to the first that fails. */
export async function runCase(
  protocol: Protocol,
  testCase: Case,
  firstSeed: number,
  timeoutMs = TIMEOUT_MS,
): Promise<Result> {
  const { name, rule, runs } = testCase;
  for (let run = 0; run < runs; run++) {
    const seed = (firstSeed + run) >>> 0;
    const network = testCase.network(new Random(seed));
    const sim = await simulate(network, { protocol: withSendLimit(protocol), seed });
    let reason: string | undefined;
    try {
      // Not a sandbox: this is only the one way to interrupt code that does not return.
      reason = runInNewContext(
        'judge()',
        { judge: () => judge(sim, testCase) },
        { timeout: timeoutMs },
      ) as typeof reason;
    } catch (error) {
      if (systemCode(error) !== 'ERR_SCRIPT_EXECUTION_TIMEOUT') throw error;
      throw new TreeswitchError(
        `controller ${protocol.name} was still busy after ${timeoutMs / 1000} s in the case ${name}, with seed ${seed}. Look for an endless loop in handle()`,
        'deadline-exceeded',
      );
    }
    if (reason !== undefined) return { name, rule, failure: { reason, seed, network } };
  }
  return { name, rule, failure: undefined };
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

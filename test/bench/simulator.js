// The simulator's speed and memory, each run in a process of its own: `node test/bench/simulator.js`.
import { fileURLToPath } from 'node:url';
import { run } from '../support/processes.js';

const SELF = fileURLToPath(import.meta.url);
const VIRTUAL_S = 200;
const [SMALL, LARGE] = [100, 1000];

/** Times are the whole process's, with Node's start. `ratio` is of processor time, without that start. */
export async function measureSimulator({ protocol = 'pstp' } = {}) {
  const [small, large] = [await measure(SMALL, protocol), await measure(LARGE, protocol)];
  return { protocol, virtualS: VIRTUAL_S, small, large, ratio: large.runCpuS / small.runCpuS };
}

async function measure(bridges, protocol) {
  const startMs = performance.now();
  const { status, stdout, stderr } = await run([
    process.execPath,
    SELF,
    '--child',
    `random:${bridges}`,
    protocol,
  ]);
  if (status !== 0) throw new Error(`the run of ${bridges} bridges failed (${status}): ${stderr}`);
  return { bridges, wallS: (performance.now() - startMs) / 1000, ...JSON.parse(stdout) };
}

async function child(topology, protocol) {
  const { simulate } = await import('../../dist/sim/index.js');
  const cpuS = ({ user, system }) => (user + system) / 1e6;
  const before = process.cpuUsage();
  const sim = await simulate(topology, { protocol });
  sim.run(VIRTUAL_S * 1000);
  const faults = [...sim.violations.map(({ message }) => message), ...sim.treeFaults()];
  if (faults.length > 0) throw new Error(faults[0]);
  const figures = {
    cpuS: cpuS(process.cpuUsage()),
    runCpuS: cpuS(process.cpuUsage(before)),
    peakMb: process.resourceUsage().maxRSS / 1024,
    controlFrames: sim.controlFrames,
  };
  console.log(JSON.stringify(figures));
}

if (process.argv[1] === SELF && process.argv[2] === '--child') {
  await child(...process.argv.slice(3));
} else if (process.argv[1] === SELF) {
  const { protocol, small, large, ratio } = await measureSimulator({ protocol: process.argv[2] });
  for (const { bridges, wallS, cpuS, peakMb } of [small, large]) {
    const figures = `${wallS.toFixed(2)} s (${cpuS.toFixed(2)} s of processor), ${peakMb.toFixed(0)} MB`;
    console.log(`${protocol}, ${bridges} bridges, ${VIRTUAL_S} virtual s: ${figures}`);
  }
  console.log(`ten times the bridges took ${ratio.toFixed(1)} times the processor time`);
}

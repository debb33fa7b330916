// The simulator's speed and memory. Each run is this file in a process of its own.
import { fileURLToPath } from 'node:url';
import { run } from '../../support/processes.js';

const SELF = fileURLToPath(import.meta.url);
const VIRTUAL_MS = 200_000;

async function simulateHere(topology, protocol) {
  const { simulate } = await import('../../../dist/sim/index.js');
  const before = process.cpuUsage();
  const sim = await simulate(topology, { protocol });
  sim.run(VIRTUAL_MS);
  const faults = [...sim.violations.map(({ message }) => message), ...sim.treeFaults()];
  if (faults.length > 0) throw new Error(faults[0]);
  const { user, system } = process.cpuUsage(before);
  return { cpuUs: user + system, peakMb: process.resourceUsage().maxRSS / 1024 };
}

async function simulateApart(bridges, protocol) {
  const startMs = performance.now();
  const { status, stdout, stderr } = await run([process.execPath, SELF, `random:${bridges}`, protocol]);
  if (status !== 0) throw new Error(`the run of ${bridges} bridges failed (${status}): ${stderr}`);
  return { wallS: (performance.now() - startMs) / 1000, ...JSON.parse(stdout) };
}

export default {
  columns: ['pstp', 'stp', 'rstp'],
  once: true,
  figures: {
    wallS: ['1,000 bridges for 200 virtual s (s)', 1],
    peakMb: ['its memory (MB)', 0],
    growth: ["its processor time, as a multiple of 100 bridges'", 1],
  },
  async measure(protocol) {
    const [small, large] = [await simulateApart(100, protocol), await simulateApart(1000, protocol)];
    return { ...large, growth: large.cpuUs / small.cpuUs };
  },
};

if (process.argv[1] === SELF) console.log(JSON.stringify(await simulateHere(...process.argv.slice(2))));

// `npm run bench [-- --rounds N] [GROUP...]`: treeswitch beside userspace Open vSwitch and the kernel's
// bridge, taking turns in one run. docs/performance.md has the method.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { cpus, release, tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { formatTable } from '../../dist/base/table.js';
import { NETWORK } from '../support/netns.js';
import { OPEN_VSWITCH } from '../support/ovs.js';
import { program } from '../support/tools.js';
import { CONTENDERS } from './contenders.js';
import labScale from './lab-scale.js';
import * as measures from './measures.js';
import { measureSimulator } from './simulator.js';

const ALL = Object.keys(CONTENDERS);
const WITH_RSTP = ['treeswitch', 'ovs'];
/** Each group's measurements, and who takes part in them. */
const GROUPS = {
  switch: [
    [measures.oneSwitch, ALL],
    [measures.manyPorts, ALL],
  ],
  trunk: [
    [measures.dot1qTrunk, ALL],
    [measures.poliTrunk, ['treeswitch']],
  ],
  failover: [
    [measures.directFailure, WITH_RSTP],
    [measures.indirectFailure, WITH_RSTP],
  ],
  idle: [[measures.idle, WITH_RSTP]],
  simulator: [],
  lab: [],
};

/** Each figure's title, its decimals, and what our median is held against: [contender, figure, words]. */
const VERSUS_OVS = (figure) => ['ovs', figure, 'Open vSwitch'];
const ROWS = {
  small: ['60-byte frames, one switch (kpps)', 0, VERSUS_OVS('small'), ['bridge', 'small', 'bridge']],
  tcp: ['TCP, one switch (Gbit/s)', 1, VERSUS_OVS('tcp')],
  rtt: ['ping round trip (µs)', 0, VERSUS_OVS('rtt')],
  manyAddresses: ['60-byte frames, 10,000 addresses (kpps)', 0, ['treeswitch', 'small', 'two hosts']],
  manyPorts: ['60-byte frames, 48 ports (kpps)', 0, ['treeswitch', 'small', 'two hosts']],
  trunkSmall: ['60-byte frames, dot1q trunk (kpps)', 0, VERSUS_OVS('trunkSmall')],
  trunkTcp: ['TCP, dot1q trunk (Gbit/s)', 1, VERSUS_OVS('trunkTcp')],
  poliTcp: ['TCP, poli trunk (Gbit/s)', 1, ['treeswitch', 'trunkTcp', 'dot1q']],
  direct: ['RSTP outage, direct failure (ms)', 2, VERSUS_OVS('direct')],
  indirect: ['RSTP outage, indirect failure (ms)', 2, VERSUS_OVS('indirect')],
  idleCpu: ['idle, both processes (% of a core)', 2],
  dataplaneMb: ['idle dataplane (MB)', 0],
  controllerMb: ['idle controller, or ovsdb-server (MB)', 0],
  busyMb: ['dataplane after traffic (MB)', 0],
  manyPortsMb: ['dataplane after traffic, 48 ports (MB)', 0],
};

function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[Math.floor((sorted.length - 1) / 2)] + sorted[Math.ceil((sorted.length - 1) / 2)]) / 2;
}

function tableOf(samples) {
  const rows = Object.entries(ROWS).flatMap(([figure, [title, decimals, ...baselines]]) => {
    if (!samples.treeswitch[figure]) return [];
    const cells = ALL.map((name) => {
      const values = samples[name][figure];
      if (!values) return '-';
      const [middle, least, most] = [median(values), Math.min(...values), Math.max(...values)].map((value) =>
        value.toFixed(decimals),
      );
      return `${middle} (${least} to ${most})`;
    });
    const ratios = baselines
      .filter(([name, other]) => samples[name][other])
      .map(
        ([name, other, words]) =>
          `${(median(samples.treeswitch[figure]) / median(samples[name][other])).toFixed(2)} x ${words}`,
      );
    return [[title, ...cells, ratios.join(', ')]];
  });
  return formatTable([
    ['median (least to most)', 'treeswitch', 'Open vSwitch', 'kernel bridge', 'ratio'],
    ...rows,
  ]);
}

async function compare(plan, rounds, only) {
  const dir = mkdtempSync(join(tmpdir(), 'treeswitch-bench-'));
  process.on('exit', () => rmSync(dir, { recursive: true, force: true }));
  const load = join(dir, 'load');
  execFileSync('cc', ['-O2', '-o', load, fileURLToPath(new URL('load.c', import.meta.url))]);

  const samples = Object.fromEntries(ALL.map((name) => [name, {}]));
  for (let round = 1; round <= rounds; round++) {
    console.error(`round ${round} of ${rounds}`);
    for (const [measure, names] of plan) {
      // The order turns round, so that nobody always follows the same neighbour.
      for (const name of round % 2 ? names : names.toReversed()) {
        if (only && name !== only) continue;
        for (const [figure, value] of Object.entries(await measure(CONTENDERS[name], load))) {
          if (value !== undefined) (samples[name][figure] ??= []).push(value);
        }
      }
    }
  }
  console.log(tableOf(samples));
}

function refuse(message) {
  console.error(`bench: ${message}`);
  process.exit(1);
}

const { values, positionals } = parseArgs({
  options: { rounds: { type: 'string', default: '5' }, only: { type: 'string' } },
  allowPositionals: true,
});
const groups = positionals.length > 0 ? positionals : Object.keys(GROUPS);
if (!groups.every((group) => Object.hasOwn(GROUPS, group)))
  refuse(`the groups are ${Object.keys(GROUPS).join(', ')}`);
if (!/^[1-9]\d*$/.test(values.rounds)) refuse('--rounds takes a whole number from 1');
if (values.only && !ALL.includes(values.only)) refuse(`--only takes one of ${ALL.join(', ')}`);

const plan = groups.flatMap((group) => GROUPS[group]);
const needs = [
  ...NETWORK,
  ...OPEN_VSWITCH,
  program('iperf3'),
  program('ping', 'iputils-ping'),
  program('cc', 'gcc'),
];
const missing = plan.length > 0 && needs.find((need) => !need.met());
if (missing) refuse(`first, ${missing.cure}`);

console.log(`${cpus().length} x ${cpus()[0].model}, Linux ${release()}, Node ${process.version}\n`);
if (plan.length > 0) await compare(plan, Number(values.rounds), values.only);
if (groups.includes('simulator')) {
  for (const protocol of ['pstp', 'stp', 'rstp']) {
    const { virtualS, large, ratio } = await measureSimulator({ protocol });
    const cost = `${large.wallS.toFixed(1)} s, ${large.peakMb.toFixed(0)} MB, ${ratio.toFixed(1)} x a tenth of them`;
    console.log(`simulator, ${protocol}, ${large.bridges} bridges for ${virtualS} virtual s: ${cost}`);
  }
}
if (groups.includes('lab')) {
  for (const { topology, protocol, convergedS, leaseExpiries, wrongPairs } of await labScale()) {
    console.log(
      `lab ${topology}, ${protocol}: converged in ${convergedS} s, ${leaseExpiries} leases ran out, ${wrongPairs} wrong pings`,
    );
  }
}

// `npm run bench [-- OPTIONS GROUP...]`: treeswitch beside other switches, taking turns in one run. It prints
// a Markdown table for each group. docs/performance.md has the method.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { cpus, release, tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { CONTENDERS } from './contenders.js';
import { tableOf } from './table.js';

/**
 * A group is a file in groups/, whose default export has:
 *   columns   the names of those who take part, which are contenders unless `titles` names them otherwise
 *   figures   `{ key: [title, decimals] }`, a row each
 *   measure   `(column, { load, trafficMs })`, which resolves to one round's figures by key
 * and may have:
 *   measureAll   `(columns, tools)` in place of `measure`, which resolves to such figures by column
 *   ratios       pairs of columns to divide
 *   needs        requirements, as in support/tools.js
 *   once         true if one round is enough
 */
const GROUPS = readdirSync(new URL('groups', import.meta.url)).map((file) => basename(file, '.js'));

function refuse(message) {
  console.error(`bench: ${message}`);
  process.exit(1);
}

function readArguments() {
  const options = {
    rounds: { type: 'string', default: '3' },
    seconds: { type: 'string', default: '1' },
    only: { type: 'string' },
  };
  try {
    const { values, positionals } = parseArgs({ options, allowPositionals: true });
    if (!positionals.every((name) => GROUPS.includes(name))) refuse(`the groups are ${GROUPS.join(', ')}`);
    for (const name of ['rounds', 'seconds']) {
      if (!/^[1-9]\d?$/.test(values[name])) refuse(`--${name} takes a whole number from 1 to 99`);
    }
    const names = positionals.length > 0 ? positionals : GROUPS;
    return {
      names,
      rounds: Number(values.rounds),
      trafficMs: 1000 * values.seconds,
      only: values.only?.split(','),
    };
  } catch (error) {
    return refuse(`${error.message}\nThe options are --rounds N, --seconds N and --only COLUMN,COLUMN`);
  }
}

function compileLoad() {
  const dir = mkdtempSync(join(tmpdir(), 'treeswitch-bench-'));
  process.on('exit', () => rmSync(dir, { recursive: true, force: true }));
  execFileSync('cc', ['-O2', '-o', join(dir, 'load'), fileURLToPath(new URL('load.c', import.meta.url))]);
  return join(dir, 'load');
}

async function measureRound(group, columns, tools) {
  if (group.measureAll) return group.measureAll(columns, tools);
  const round = {};
  for (const column of columns) round[column] = await group.measure(column, tools);
  return round;
}

const { names, rounds, trafficMs, only } = readArguments();
const all = await Promise.all(
  names.map(async (name) => ({ name, ...(await import(`./groups/${name}.js`)).default })),
);
const known = new Set(all.flatMap(({ columns }) => columns));
if (only?.some((column) => !known.has(column))) refuse(`--only takes some of ${[...known].join(',')}`);
const groups = all
  .map((group) => ({ ...group, columns: group.columns.filter((column) => only?.includes(column) ?? true) }))
  .filter(({ columns }) => columns.length > 0);
const needs = groups.flatMap(({ needs = [], columns }) => [
  ...needs,
  ...columns.flatMap((column) => CONTENDERS[column]?.needs ?? []),
]);
const missing = [...new Set(needs)].find((need) => !need.met());
if (missing) refuse(`first, ${missing.cure}`);

const tools = { load: compileLoad(), trafficMs };
console.log(
  `${cpus().length} x ${cpus()[0].model}, Linux ${release()}, Node ${process.version}; --rounds ${rounds} --seconds ${trafficMs / 1000}`,
);
for (const group of groups) {
  const results = [];
  try {
    for (let round = 1; round <= (group.once ? 1 : rounds); round++) {
      console.error(`${group.name}, round ${round}, at ${process.uptime().toFixed(0)} s`);
      // The order turns round, so that nobody always follows the same neighbour.
      results.push(await measureRound(group, round % 2 ? group.columns : group.columns.toReversed(), tools));
    }
    console.log(`\n${tableOf(group, results)}`);
  } catch (error) {
    console.error(`bench: ${group.name} failed: ${error.message}`);
    process.exitCode = 1;
  }
}

import { basename, join } from 'node:path';
import { Command, Option } from 'commander';
import { messageOf, TreeswitchError } from '../../base/error.js';
import { formatTable } from '../../base/table.js';
import { quote } from '../../base/text-file.js';
import { checkedChoice } from '../../dataplane/config/config.js';
import { CASES } from '../../sim/conform/cases.js';
import { formatCsv } from '../../sim/conform/csv.js';
import { type CaseReport, grade, type GradeOptions, type Report } from '../../sim/conform/grade.js';

interface Options {
  readonly seed: string;
  readonly timeout: string;
  readonly each?: readonly string[];
  readonly save?: string;
  readonly json?: boolean;
  readonly csv?: boolean;
}

const NAMES = CASES.map(({ name }) => name);
const NAME_WIDTH = Math.max(...NAMES.map((name) => name.length));
const MAX_TIMEOUT_S = 86_400;

async function conform(source: string | undefined, names: string[], options: Options): Promise<void> {
  const { each, json, csv } = options;
  if (source === undefined && !each) command.error("error: missing required argument 'protocol'");
  const { checkedSeed } = await import('../../sim/simulate.js');
  const words = each && source !== undefined ? [source, ...names] : names;
  const wanted = words.map((name) => checkedChoice('case', name, NAMES));
  const grading = {
    cases: CASES.filter(({ name }) => wanted.length === 0 || wanted.includes(name)),
    firstSeed: checkedSeed(options.seed),
    timeoutS: checkedTimeout(options.timeout),
  };
  const save = await saverOf(options.save);
  const reports = each
    ? await gradeClass(each, grading, save)
    : [await gradeOne(source!, grading, save, json || csv ? undefined : say)];
  if (csv) process.stdout.write(formatCsv(reports));
  else if (json) console.log(JSON.stringify(each ? { submissions: reports } : reports[0], null, 2));
  else if (each) console.log(classTable(reports));
  process.exitCode = reports.some(({ failed }) => failed > 0) ? 1 : 0;
}

/** Writes a failing network, and returns the file's path. */
type Save = (report: CaseReport, subfolder?: string) => string | undefined;

async function saverOf(folder: string | undefined): Promise<Save | undefined> {
  if (folder === undefined) return undefined;
  const { saveNetwork } = await import('../../sim/conform/save.js');
  return ({ name, seed, network }, subfolder = '') => {
    try {
      return network && saveNetwork(network, join(folder, subfolder), `${name}-${seed}`);
    } catch (error) {
      // The grades are worth more than the file.
      console.error(`treeswitch: ${messageOf(error)}`);
      return undefined;
    }
  };
}

async function gradeOne(
  source: string,
  grading: GradeOptions,
  save: Save | undefined,
  print: typeof say | undefined,
): Promise<Report> {
  const report = await grade(source, grading, (result) => {
    const { name, rule, passed, seed, reason, output } = result;
    print?.(`${passed ? 'pass' : 'FAIL'}  ${name.padEnd(NAME_WIDTH)}  ${rule}`);
    if (passed) return;
    print?.(`      seed ${seed}: ${reason}`);
    for (const line of output?.split('\n') ?? []) print?.(`      | ${line}`);
    const file = save?.(result);
    if (file) print?.(`      replay: treeswitch sim ${file} --protocol ${source} --seed ${seed} --events`);
  });
  if (!print) return report;
  if (report.error) throw new TreeswitchError(printable(report.error));
  print('');
  for (const warning of report.warnings) print(`warning: ${warning}`);
  print(`${report.protocol} passed ${report.passed} of ${report.cases.length} cases.`);
  if (report.failed > 0 && !save)
    print('Add --save <folder> to get each failing network as a file for treeswitch sim.');
  return report;
}

async function gradeClass(files: readonly string[], grading: GradeOptions, save?: Save): Promise<Report[]> {
  const reports = [];
  for (const [index, file] of files.entries()) {
    const report = await grade(file, grading, (result) => save?.(result, `${index + 1}-${basename(file)}`));
    const outcome = report.error ?? `passed ${report.passed} of ${report.cases.length}`;
    console.error(printable(`[${index + 1}/${files.length}] ${file}: ${outcome}`));
    reports.push(report);
  }
  return reports;
}

function classTable(reports: readonly Report[]): string {
  const rows = reports.map(({ file, passed, failed, error, cases }) => {
    const failure = error ? 'did not load' : (cases.find((each) => !each.passed)?.name ?? '');
    return [printable(file), passed, failed, failure];
  });
  return formatTable([['file', 'passed', 'failed', 'first failure'], ...rows]);
}

/** A submission's words must not move the cursor, or start a line that looks like ours. */
function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, ' ');
}

function say(line: string): void {
  console.log(printable(line));
}

function checkedTimeout(text: string): number {
  if (Number(text) > 0 && Number(text) <= MAX_TIMEOUT_S) return Number(text);
  throw new TreeswitchError(
    `${quote(text)} is no valid timeout. Use seconds, above 0 and up to ${MAX_TIMEOUT_S}`,
  );
}

const command: Command = new Command('conform')
  .description('grade a spanning-tree controller in the simulator')
  .argument('[protocol]', 'pstp, stp, rstp, mstp, none, or the path of a module or a program')
  .argument('[cases...]', `only these of: ${NAMES.join(', ')}`)
  .option('--each <paths...>', 'grade all these in place of one protocol; name any cases before it')
  .option('--seed <n>', 'the first seed of each case', '1')
  .option('--timeout <seconds>', 'the real time that each case may take', '60')
  .option('--save <folder>', 'write each failing network there as a topology file')
  .option('--json', 'print JSON')
  .addOption(new Option('--csv', 'print CSV, a row for each submission').conflicts('json'))
  .action(conform);

export default command;

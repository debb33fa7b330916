import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { TopologyIndex } from '../../dist/topology/topology-index.js';
import { parseYamlTopology } from '../../dist/topology/yaml.js';
import { REPOSITORY, scratchDir, treeswitch, TREESWITCH, until } from '../support/processes.js';
import { NAMESPACES } from '../support/tools.js';

export const LAB = [
  NAMESPACES,
  {
    met: () => existsSync(join(REPOSITORY, 'node_modules/raw-socket')),
    cure: 'npm install --include=optional',
  },
];

export const networkOf = (yaml) => new TopologyIndex(parseYamlTopology(yaml, 'test.yaml', 'test'));

/** Runs a script in a lab, in a scratch folder with `files`. `answers` has what each command printed. */
export async function runScript(t, args, lines, files = {}) {
  const dir = scratchDir(t, files);
  const result = await treeswitch(['lab', ...args], { cwd: dir, input: lines.join('\n') });
  const answers = result.stdout.split(/^lab> .*\n/m).slice(1);
  const errors = result.stderr.split('\n').filter((line) => !/^(Building|Starting) |^$/.test(line));
  return { ...result, dir, errors, answers, answerTo: (line) => answers[lines.indexOf(line)] };
}

/** A lab that stays up. `ask` resolves to what a command printed, errors included. */
export async function openLab(t, args, options = {}) {
  const child = spawn(TREESWITCH[0], [TREESWITCH[1], 'lab', ...args], options);
  t.teardown(() => child.kill('SIGKILL'));
  const lab = { child, output: '', exited: once(child, 'close') };
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (lab.output += text));
  let asked = 0;
  lab.ask = async (line) => {
    const start = lab.output.length;
    const mark = `sleep 0 # ${++asked}`;
    child.stdin.write(`${line}\n${mark}\n`);
    await until(`the answer to ${line}`, () => lab.output.includes(mark) || child.exitCode !== null, 100_000);
    return lab.output.slice(start).replaceAll(/^lab> .*\n/gm, '');
  };
  await lab.ask('sleep 0');
  return lab;
}

/** The living processes that have `mark` in their environment, as `{ pid, command }`. */
export function processesMarked(mark) {
  return readdirSync('/proc')
    .filter((name) => /^\d+$/.test(name))
    .flatMap((pid) => {
      try {
        if (!readFileSync(`/proc/${pid}/environ`, 'utf8').includes(mark)) return [];
        return [
          { pid: Number(pid), command: readFileSync(`/proc/${pid}/cmdline`, 'utf8').replaceAll('\0', ' ') },
        ];
      } catch {
        return [];
      }
    });
}

// What Mininet's binary trees of 63 and 511 switches cost to start and to keep, beside Open vSwitch.
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { REPOSITORY, run } from '../support/processes.js';
import { PYTHON } from '../support/tools.js';

const UNSHARE = ['unshare', '--net', '--mount', '--pid', '--fork', '--mount-proc', '--kill-child'];
const PREPARE = 'mount -t tmpfs tmpfs /run && ip link set lo up && exec "$@"';
/** By then V8 has tidied its heap. */
const REST_S = 25;
const TIMEOUT_MS = 900_000;

/** One row of figures for each size and contender. */
export default async function mininetScale({ depths = [6, 9], contenders = ['treeswitch', 'ovs'] } = {}) {
  const rows = [];
  for (const depth of depths) {
    for (const contender of contenders) rows.push({ contender, ...(await measure(contender, depth)) });
  }
  return rows;
}

async function measure(contender, depth) {
  const script = [PYTHON, '-B', join(REPOSITORY, 'test/bench/mininet_tree.py'), contender, depth, REST_S];
  const env = {
    ...process.env,
    PYTHONPATH: join(REPOSITORY, 'lab/mininet'),
    TREESWITCH_NODE: process.execPath,
    TREESWITCH_RUN_DIR: '/run/treeswitch',
  };
  const command = [...UNSHARE, 'sh', '-c', PREPARE, 'sh', ...script.map(String)];
  const { status, stdout, stderr } = await run(command, { env, timeout: TIMEOUT_MS });
  if (status !== 0) throw new Error(`${contender} on tree,${depth} ended with ${status}: ${stderr}`);
  return JSON.parse(stdout);
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const [depths, contenders] = process.argv.slice(2).map((list) => list.split(','));
  console.table(await mininetScale({ depths, contenders }));
}

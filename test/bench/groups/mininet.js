// What Mininet's binary trees of 63 and 511 switches cost to start and to keep.
import { join } from 'node:path';
import { REPOSITORY, run } from '../../support/processes.js';
import { program, PYTHON, ROOT } from '../../support/tools.js';

const UNSHARE = ['unshare', '--net', '--mount', '--pid', '--fork', '--mount-proc', '--kill-child'];
const PREPARE = 'mount -t tmpfs tmpfs /run && ip link set lo up && exec "$@"';
/** By then V8 has tidied its heap. */
const REST_S = 25;
const TIMEOUT_MS = 600_000;

/** By column, the kind of switch and the tree's depth. */
const RUNS = { treeswitch: ['treeswitch', 6], ovs: ['ovs', 6], large: ['treeswitch', 9] };

export default {
  columns: Object.keys(RUNS),
  titles: { large: 'treeswitch, large' },
  ratios: [
    ['treeswitch', 'ovs'],
    ['large', 'treeswitch'],
  ],
  needs: [ROOT, program('mn', 'mininet')],
  once: true,
  figures: {
    switches: ['switches', 0],
    startS: ['start (s)', 1],
    megabytes: ['memory (MB)', 0],
    idlePercent: ['idle (% of a core)', 1],
    pingsLostInRestart: ['pings lost to a killed controller process', 0],
    leasesLost: ['switches whose lease ever ran out', 0],
  },
  async measure(column) {
    const script = [PYTHON, '-B', join(REPOSITORY, 'test/bench/mininet_tree.py'), ...RUNS[column], REST_S];
    const env = {
      ...process.env,
      PYTHONPATH: join(REPOSITORY, 'lab/mininet'),
      TREESWITCH_NODE: process.execPath,
      TREESWITCH_RUN_DIR: '/run/treeswitch',
    };
    const command = [...UNSHARE, 'sh', '-c', PREPARE, 'sh', ...script.map(String)];
    const { status, stdout, stderr } = await run(command, { env, timeout: TIMEOUT_MS });
    if (status !== 0) throw new Error(`the run for ${column} ended with ${status}: ${stderr}`);
    return JSON.parse(stdout);
  },
};

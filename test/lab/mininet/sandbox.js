// Mininet's clean-up kills processes by name, and deletes links and /tmp/*.log. Here it can reach none
// but its own.
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { REPOSITORY, run, TREESWITCH } from '../../support/processes.js';
import { needing, program, succeeds } from '../../support/tools.js';

const UNSHARE = ['unshare', '-Urnmp', '--fork', '--mount-proc', '--kill-child'];
/** Debian's, which has Mininet's package. */
export const PYTHON = '/usr/bin/python3';
export const PLUGIN_DIR = join(REPOSITORY, 'lab/mininet');

// /tmp becomes a folder of links to the real one's entries, since the repository may be among them.
// Afterwards, whatever of ours is still there is listed. Signalled processes get a moment to end.
const SCRIPT = `
  exec 2>&1
  mount -t tmpfs tmpfs /run && mkdir /run/tmp /run/home /run/scratch && mount --rbind /tmp /run/tmp &&
    mount -t tmpfs tmpfs /tmp && find /run/tmp -mindepth 1 -maxdepth 1 -exec ln -s -t /tmp {} + &&
    ip link set lo up || exit 99
  "$@"
  status=$?
  left() { pgrep -af '^[^ ]*(node|treeswitch|python)'; find /run/scratch /run/sockets -mindepth 1; }
  for try in $(seq 100); do [ -z "$(left 2>/dev/null)" ] && break; sleep 0.1; done
  echo "left behind: [$(left 2>/dev/null)]"
  exit $status`;

export const mininetTest = (test, ...more) =>
  needing(
    test,
    program('mn', 'mininet'),
    program('ping', 'iputils-ping'),
    succeeds([...UNSHARE, 'true'], 'allow user namespaces'),
    ...more,
  );

// A file's tests take turns in a few lanes, or dozens of processes would start at once on a small machine.
const lanes = Array.from({ length: Math.max(availableParallelism(), 3) }, () => Promise.resolve());

function inTurn(job) {
  const done = lanes.shift().then(job);
  lanes.push(done);
  return done;
}

/** Runs a command in the sandbox and checks that it left nothing. Resolves to `{ status, output }`. */
export async function sandboxed(t, command, { input, env } = {}) {
  const own = { HOME: '/run/home', TMPDIR: '/run/scratch', TREESWITCH_RUN_DIR: '/run/sockets' };
  const options = {
    input,
    cwd: REPOSITORY,
    env: { ...process.env, ...own, PYTHONDONTWRITEBYTECODE: '1', ...env },
  };
  const { status, stdout } = await inTurn(() =>
    run([...UNSHARE, 'sh', '-c', SCRIPT, 'sh', ...command], options),
  );
  t.true(stdout.endsWith('left behind: []\n'), stdout);
  return { status, output: stdout };
}

/** Runs a Python script as a user's own would be: with the plug-in's folder on its path. */
export const sandboxedScript = (t, path, ...args) =>
  sandboxed(t, [PYTHON, path, ...args], { env: { PYTHONPATH: PLUGIN_DIR } });

export const mn = (t, args, options) => sandboxed(t, [...TREESWITCH, 'mn', ...args], options);

/** As in `2/2`, for each pingall. */
export const results = (output) =>
  Array.from(output.matchAll(/\((\d+\/\d+) received\)/g), ([, score]) => score);

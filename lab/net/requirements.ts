// What a lab needs of the machine, checked before anything is started.
import { spawnSync } from 'node:child_process';
import { freemem } from 'node:os';
import { delimiter } from 'node:path';
import { TreeswitchError } from '../../base/error.js';
import type { Topology } from '../../topology/model.js';
import { type ProcessMode, sharesProcesses } from '../processes/pool.js';

const MAX_SWITCHES = 512;
/** With a pair of processes for each. */
const MAX_UNSHARED_SWITCHES = 200;
const MAX_HOSTS = 512;
/** A kernel bridge stands in for each hub. */
const MAX_HUB_ENDS = 1023;
/** What a dataplane and a controller take beyond the pages that all Node processes share. */
const SWITCH_MEMORY_MIB = { own: 60, shared: 4 };

const PACKAGES = { ip: 'iproute2', unshare: 'util-linux', nsenter: 'util-linux', mount: 'mount' };
const PRIVATE = ['--mount', '--net', '--pid', '--fork', '--kill-child', '--mount-proc'];

/** Debian keeps `tc` where an ordinary user's PATH does not look. */
export function labEnvironment(): NodeJS.ProcessEnv {
  return { ...process.env, PATH: [process.env.PATH ?? '/usr/bin', '/usr/sbin', '/sbin'].join(delimiter) };
}

export function checkSize({ name, switches, hosts, links }: Topology, mode: ProcessMode): void {
  const refuse = (what: string): never => {
    throw new TreeswitchError(`${name} ${what}. Use a smaller topology, or \`treeswitch sim\``);
  };
  if (switches.length > MAX_SWITCHES)
    refuse(`has ${switches.length} switches, and a lab takes ${MAX_SWITCHES}`);
  const shared = sharesProcesses({ mode, networkSize: switches.length });
  if (!shared && switches.length > MAX_UNSHARED_SWITCHES)
    refuse(`has ${switches.length} switches, and \`--processes per-switch\` takes ${MAX_UNSHARED_SWITCHES}`);
  if (hosts.length > MAX_HOSTS) refuse(`has ${hosts.length} hosts, and a lab takes ${MAX_HOSTS}`);
  if (links.some(({ ends }) => ends.length > MAX_HUB_ENDS))
    refuse(`has a hub with over ${MAX_HUB_ENDS} ends`);
  const needed = switches.length * SWITCH_MEMORY_MIB[shared ? 'shared' : 'own'];
  const free = Math.floor(freemem() / 2 ** 20);
  if (needed > free) refuse(`needs about ${needed} MiB of memory, and ${free} MiB is free`);
}

export interface Privacy {
  /** The options with which `unshare` makes the lab's namespaces. */
  readonly options: readonly string[];
  readonly userNamespace: boolean;
}

/** Finds how this user can get private namespaces, or says what is missing. */
export function checkMachine(): Privacy {
  if (process.platform !== 'linux') throw new TreeswitchError('a lab needs Linux. Use `treeswitch sim` here');
  const env = labEnvironment();
  for (const [tool, name] of Object.entries(PACKAGES)) {
    if (!spawnSync(tool, ['-V'], { env }).error) continue;
    throw new TreeswitchError(`a lab needs the program ${tool}. Install it: sudo apt-get install ${name}`);
  }
  const root = process.geteuid!() === 0;
  let refusal = '';
  // Root needs no user namespace, so sudo works where those are forbidden.
  for (const userNamespace of root ? [false, true] : [true]) {
    const options = userNamespace ? ['--map-root-user', ...PRIVATE] : PRIVATE;
    const { status, stderr } = spawnSync('unshare', [...options, 'true'], { env, encoding: 'utf8' });
    if (status === 0) return { options, userNamespace };
    refusal ||= stderr.trim().split('\n')[0]!;
  }
  throw new TreeswitchError(
    root
      ? `this system lets not even root make namespaces (${refusal}). In a container, run it with --privileged`
      : `this system forbids user namespaces (${refusal}). Run the same command with sudo`,
    'permission-denied',
  );
}

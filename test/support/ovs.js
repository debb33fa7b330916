import { existsSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { until } from './processes.js';
import { program, ROOT } from './tools.js';

export const OPEN_VSWITCH = [ROOT, program('ovs-vswitchd', 'openvswitch-switch')];

/**
 * Starts Open vSwitch in a namespace, with a database and a run folder of its own and no bridge yet.
 * `vsctl` runs ovs-vsctl commands, such as 'add-br br0', as one transaction.
 */
export async function startOvs(net, namespace, ...settings) {
  const dir = join(net.dir, `ovs-${namespace}`);
  mkdirSync(dir);
  const env = { ...net.env, OVS_RUNDIR: dir, OVS_LOGDIR: dir, OVS_DBDIR: dir };
  const vsctl = (...commands) =>
    net.exec(namespace, ['ovs-vsctl', ...commands.join(' -- ').split(' ')], { env });
  const [database, socket] = [join(dir, 'conf.db'), join(dir, 'db.sock')];
  await net.exec(namespace, ['ovsdb-tool', 'create', database], { env });
  const server = net.spawn(namespace, ['ovsdb-server', database, `--remote=punix:${socket}`], { env });
  await until('ovsdb-server', () => existsSync(socket));
  await vsctl('--retry --no-wait init', ...settings.map((setting) => `set Open_vSwitch . ${setting}`));
  const daemon = net.spawn(namespace, ['ovs-vswitchd', `unix:${socket}`], { env });
  return { vsctl, server, daemon };
}

// Real switches of three kinds behind one face. Each is started by a function, and then has `tree()`
// for its root and its open ports. Where STP's timers matter, they are the shortest that 802.1D allows.

import { setTimeout as pause } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import { wireMesh } from '../../support/mesh.js';
import { Net } from '../../support/netns.js';
import { startOvs } from '../../support/ovs.js';
import { until } from '../../support/processes.js';

export const PATIENCE_MS = 90_000;

const COST = 19;
/** Asking a switch costs a connection or a process, and many tests are waiting at once. */
const POLL_MS = 300;
const addressOf = ({ index }) => `02:00:00:00:aa:1${index}`;
const priorityOf = ({ index }) => 4096 * (index + 1);
const idOf = (node) => `${priorityOf(node).toString(16)}.${addressOf(node).replaceAll(':', '')}`;

/** Its trunks are untagged, as the other kinds' are. `words` go on its first line. */
export const treeswitch =
  (protocol, words = '') =>
  async (net, node) => {
    const first = `${priorityOf(node)} protocol=${protocol} mac=${addressOf(node)} max-age=6 forward-delay=4`;
    const lines = [
      `${first} ${words}`,
      'host 1',
      ...node.trunks.map((port) => `${port} 1 edge=no cost=${COST}`),
    ];
    const processes = await net.switch(node.name, lines.join('\n'));
    const tree = async () => {
      const { root, ports } = await net.status(node.name);
      const open = ports
        .filter((port) => (port.instances?.[0] ?? port).state === 'forwarding')
        .map(({ name }) => name);
      return { rootId: root?.rootId, open };
    };
    return { ...processes, tree };
  };

export async function kernelBridge(net, node) {
  const settings = `priority ${priorityOf(node)} stp_state 1 forward_delay 400 max_age 600 mcast_snooping 0`;
  await net.ip(
    node.name,
    `link add name br0 address ${addressOf(node)} type bridge ${settings}`,
    ...['host', ...node.trunks].flatMap((port) => [
      `link set dev ${port} master br0`,
      `link set dev ${port} type bridge_slave cost ${COST}`,
    ]),
    'link set dev br0 up',
  );
  const tree = async () => {
    const links = JSON.parse(
      await net.exec(node.name, ['ip', '-json', '-details', 'link', 'show', 'master', 'br0']),
    );
    const ports = links.map(({ ifname, linkinfo }) => ({ name: ifname, ...linkinfo.info_slave_data }));
    const [priority, address] = ports.find(({ name }) => name === 'host').root_id.split('.');
    const digits = address.split(':').map((byte) => byte.padStart(2, '0'));
    const open = ports.filter(({ state }) => state === 'forwarding').map(({ name }) => name);
    return { rootId: `${priority}.${digits.join('')}`, open };
  };
  return { tree };
}

export async function openVswitch(net, node) {
  const { vsctl } = await startOvs(net, node.name);
  const rstp = `other_config:rstp-priority=${priorityOf(node)} other_config:rstp-address="${addressOf(node)}"`;
  const trunk = `other_config:rstp-path-cost=${COST} other_config:rstp-admin-p2p-mac=1`;
  await vsctl(
    'add-br br0',
    `set bridge br0 datapath_type=netdev rstp_enable=true ${rstp}`,
    'add-port br0 host other_config:rstp-port-admin-edge=true',
    ...node.trunks.map((port) => `add-port br0 ${port} ${trunk}`),
  );
  const tree = async () => {
    const ports = ['host', ...node.trunks];
    const questions = ports.map((port) => `--if-exists get port ${port} rstp_status:rstp_port_state`);
    const answer = await vsctl('-- --if-exists get bridge br0 rstp_status:rstp_root_id', ...questions);
    const [root, ...states] = answer.replaceAll('"', '').split('\n');
    return { rootId: root.replace('.', ''), open: ports.filter((_, at) => states[at] === 'Forwarding') };
  };
  return { tree };
}

let lastBuild = Promise.resolve();

/**
 * Starts `kinds` in a mesh, in order of priority. Tests take turns to build, because a crowd of starting
 * processes would starve the controllers that are running.
 */
export function build(t, kinds, cables) {
  const built = lastBuild.then(async () => {
    const net = await Net.create(t);
    const nodes = await wireMesh(net, cables);
    for (const node of nodes) Object.assign(node, await kinds[node.index](net, node));
    return { net, nodes };
  });
  lastBuild = built.catch(() => {});
  return built;
}

/** As `net.until`, for the long waits of the protocols' timers. */
export function awaitStatus(net, name, what, condition) {
  const check = async () => {
    const status = await net.status(name);
    return condition(status) ? status : pause(POLL_MS);
  };
  return until(`${name}: ${what}`, check, PATIENCE_MS);
}

/** Waits until every one of `nodes` names `root`, and the ports that do not forward are those in `closed`. */
export async function agreeOn(root, nodes, closed) {
  const wanted = { roots: nodes.map(() => idOf(root)), closed };
  let seen;
  const agreed = async () => {
    const trees = await Promise.all(nodes.map((node) => node.tree()));
    seen = {
      roots: trees.map(({ rootId }) => rootId),
      closed: nodes.flatMap(({ name, trunks }, at) =>
        ['host', ...trunks].filter((port) => !trees[at].open.includes(port)).map((port) => `${name}:${port}`),
      ),
    };
    return isDeepStrictEqual(seen, wanted) || pause(POLL_MS);
  };
  await until('one tree', agreed, PATIENCE_MS).catch((error) => {
    throw new Error(`${error.message}: wanted ${JSON.stringify(wanted)}, saw ${JSON.stringify(seen)}`);
  });
}

// The keys of every JSON output, and the types of their values.
import test from 'ava';
import { Net, NETWORK } from '../support/netns.js';
import { until } from '../support/processes.js';
import { ADDON, needing } from '../support/tools.js';
import { jsonOf, leavesOf, stillHold } from './facts.js';

/** Which frames a port has dropped so far is chance. */
const keysOf = (label, json) =>
  leavesOf(json)
    .filter(([path]) => !path.includes('.drops.'))
    .map(
      ([path, value]) => `${label} ${path.replace(/\[\d+]/g, '[]')} ${value === null ? null : typeof value}`,
    );

test('sim and conform print their keys', async (t) => {
  const failing = { status: 1 };
  const { cases, ...totals } = await jsonOf(['conform', 'none', 'hub'], failing);
  // The failing network is a random one.
  const failures = cases.map(({ network, ...rest }) => ({ ...rest, network: network && 'present' }));
  stillHold(t, 'json-simulated', [
    ...keysOf('sim', await jsonOf(['sim', 'configs/failover.yaml', '--events'])),
    ...keysOf('sim', await jsonOf(['sim', 'ring:3', '--protocol', 'none'], failing)),
    ...keysOf('sim topology.in', await jsonOf(['sim', 'configs/topology.in', 'configs/scenario.in'])),
    ...keysOf('conform', { ...totals, cases: failures }),
  ]);
});

needing(
  test,
  ADDON,
  ...NETWORK,
)('set takes its changes, and show, trace and the log print their keys', async (t) => {
  const net = await Net.create(t);
  await net.namespace('a', 'b');
  await net.cable('a', 'up', 'b', 'down');
  await net.cable('a', 'spare', 'b', 'spare');
  const host = await net.host('h', 'a', 'p1');
  const dataplane = net.dataplane('a', '8192 protocol=rstp\np1 1\nup T\n', ['--log-json']);
  net.controller('a');
  await net.switch('b', '4096 protocol=rstp\ndown T\n');
  const ready = ({ root, ports }) => root?.rootPort && ports.every(({ state }) => state === 'forwarding');
  await net.until('a', 'the tree', ready);
  await until('a learned address', async () => (host.probe(), (await net.status('a')).macTable.length > 0));

  const options = { env: net.env };
  const trace = (...words) => jsonOf(['trace', 'a', ...words], options);
  stillHold(t, 'json-live', [
    ...keysOf('show', await jsonOf(['show', 'a'], options)),
    ...keysOf('trace', await trace('p1', host.mac, 'broadcast')),
    ...keysOf('trace', await trace('up', '02:00:00:00:00:ff', host.mac, '--vlan', '1')),
    ...keysOf('--log-json', JSON.parse(dataplane.output.split('\n')[0])),
  ]);

  for (const change of [
    'priority 0',
    'add-port spare 7',
    'port spare down cost=4 priority=16',
    'remove-port p1',
  ]) {
    const { status, stderr } = await net.treeswitch('set', 'a', ...change.split(' '));
    t.is(status, 0, stderr);
  }
  const { priority, ports } = await jsonOf(['show', 'a'], options);
  t.is(priority, 0);
  t.like(ports, [{ name: 'up' }, { name: 'spare', vlans: '7', enabled: false, cost: 4 }]);
});

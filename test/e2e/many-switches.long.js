// `dataplane a.cfg b.cfg` and `controller a b`, run by hand.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { Net, NETWORK } from '../support/netns.js';
import { treeswitch, TREESWITCH, until } from '../support/processes.js';
import { needing } from '../support/tools.js';

needing(test, ...NETWORK)('switches share two processes, and one that fails takes no other', async (t) => {
  const net = await Net.create(t);
  await net.namespace('box');
  await net.cable('box', 'a1', 'box', 'b1');
  const files = Object.entries({ a: 'a1', b: 'b1', c: 'missing' }).map(([name, port], index) => {
    const path = join(net.dir, `${name}.cfg`);
    writeFileSync(path, `${index} protocol=rstp\n${port} T\n`);
    return path;
  });
  const dataplane = net.spawn('box', [...TREESWITCH, 'dataplane', ...files]);
  const controller = net.spawn('box', [...TREESWITCH, 'controller', 'a', 'b']);
  await net.until('b', 'its root port', ({ ports }) => ports[0].role === 'root');
  await until('the complaint', () =>
    /error c dataplane: .*c.cfg:2: there is no interface/.test(dataplane.output),
  );

  net.spawn('box', [...TREESWITCH, 'controller', 'b', '--protocol', 'stp', '--takeover']);
  await net.until('b', 'the takeover', ({ protocol }) => protocol === 'stp');
  t.like(await net.until('a', 'its controller', (status) => status.controllerAttached), { protocol: 'rstp' });
  t.is(controller.exitCode, null);

  // The process ends with its last switch.
  net.spawn('box', [...TREESWITCH, 'controller', 'a', '--takeover']);
  t.is(await controller.exited, 0);
  dataplane.kill();
  t.is(await dataplane.exited, 0);
});

for (const [args, message] of [
  ['dataplane', /missing required argument 'config'/],
  ['dataplane a.cfg b.cfg --name x', /--name is for one switch, and 2 are given/],
  ['dataplane x/a.cfg y/a.cfg', /the switch a is given twice/],
  ['dataplane no-a.cfg no-b.cfg', /error no-a dataplane: [^]*treeswitch: no-a, no-b failed/],
  ['controller a b --protocol ospf', /^treeswitch: ospf is neither a protocol nor a file[^\n]*\n$/],
  ['controller --managed x', /--managed is for the lab and Mininet/],
]) {
  test(`${args} is refused`, async (t) => {
    const { status, stderr } = await treeswitch(args.split(' '));
    t.regex(stderr, message);
    t.is(status, 1);
  });
}

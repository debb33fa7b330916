// Real processes: a controller that is killed, one that hangs, and one that is replaced.
import { mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { TRIANGLE } from '../../support/mesh.js';
import { NETWORK } from '../../support/netns.js';
import { TREESWITCH, until } from '../../support/processes.js';
import { needing } from '../../support/tools.js';
import { agreeOn, awaitStatus, build, PATIENCE_MS, treeswitch } from './switches.js';

const INTERVAL_MS = 10;
/** At least 3 s of frames: past the lease, and past a hello time. */
const LONG_ENOUGH = 300;
const real = needing(test, ...NETWORK);

/**
 * A controller that is running but cannot see its switch until the returned function is called. So how
 * long a busy machine takes to start a process does not count against the lease.
 */
async function standBy(net, name) {
  const dir = join(net.dir, 'standby');
  mkdirSync(dir, { mode: 0o700 });
  const controller = net.spawn(name, [...TREESWITCH, 'controller', name], {
    env: { TREESWITCH_RUN_DIR: dir },
  });
  await until('the controller to start', () => controller.output.includes('waiting for'));
  return async () => {
    symlinkSync(join(net.env.TREESWITCH_RUN_DIR, `${name}.sock`), join(dir, `${name}.sock`));
    await until('the controller to attach', () => controller.output.includes('attached'));
    return controller;
  };
}

for (const protocol of ['stp', 'rstp', 'pstp']) {
  real(`${protocol}: a restart loses no frame, and a hang causes no loop and heals`, async (t) => {
    const { net, nodes } = await build(t, Array(3).fill(treeswitch(protocol)), TRIANGLE);
    const [root, left, right] = nodes;
    const attach = await standBy(net, 's0');
    await agreeOn(root, nodes, ['s2:t12']);

    const acrossRestart = left.host.stream(right.host, { intervalMs: INTERVAL_MS });
    await acrossRestart.flows(10);
    root.controller.kill('SIGKILL');
    await net.until('s0', 'the loss of its controller', (status) => !status.controllerAttached);
    const controller = await attach();
    await acrossRestart.flows(LONG_ENOUGH);
    t.like(await acrossRestart.stop(), { lost: 0, duplicates: 0 });

    const acrossHang = left.host.stream(right.host, { intervalMs: INTERVAL_MS });
    controller.kill('SIGSTOP');
    const blocked = await awaitStatus(
      net,
      's0',
      'the end of its lease',
      (status) => status.leaseExpiries === 1,
    );
    t.deepEqual(
      blocked.ports.map(({ state }) => state),
      ['forwarding', 'blocking', 'blocking'],
    );
    await awaitStatus(net, 's2', 'a way round', (status) => status.port('t12').state === 'forwarding');
    await acrossHang.flows(10, PATIENCE_MS);
    controller.kill('SIGCONT');
    await agreeOn(root, nodes, ['s2:t12']);
    t.is((await acrossHang.stop()).duplicates, 0);
  });
}

for (const [from, to] of [
  ['pstp', 'rstp'],
  ['rstp', 'stp'],
  ['stp', 'pstp'],
]) {
  real(`${to} takes over from ${from}, a switch at a time, with no loop`, async (t) => {
    const { net, nodes } = await build(t, Array(2).fill(treeswitch(from)), { a: [0, 1], b: [0, 1] });
    await agreeOn(nodes[0], nodes, ['s1:b']);
    const stream = nodes[0].host.stream(nodes[1].host, { intervalMs: INTERVAL_MS });
    for (const { name, controller } of nodes) {
      net.controller(name, ['--protocol', to, '--takeover']);
      t.is(await controller.exited, 0);
      await awaitStatus(net, name, to, (status) => status.protocol === to);
      if (name === 's0' && [from, to].includes('pstp')) {
        await awaitStatus(net, 's1', 'a mismatch', (status) => status.port('a').problem === 'mismatch');
      }
    }
    await agreeOn(nodes[0], nodes, ['s1:b']);
    await stream.flows(10);
    t.is((await stream.stop()).duplicates, 0);
  });
}

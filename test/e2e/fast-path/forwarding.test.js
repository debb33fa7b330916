import test from 'ava';
import { until } from '../../support/processes.js';
import { bytes, frameOf } from '../../support/tap.js';
import { needing } from '../../support/tools.js';
import { ATTACHMENTS, ingressOf, KERNEL, state, threeHosts } from './rig.js';

const real = needing(test.serial, ...KERNEL);

for (const attach of ATTACHMENTS) {
  real(`by ${attach}, the kernel's frames are retagged, counted and seen by captures`, async (t) => {
    const { net, s, a, b } = await threeHosts(t, { attach, b: 'T native=1' });
    const captures = await Promise.all([net.tap('s', 'pb'), net.tap('s', 'pa', { outgoing: true })]);
    const tag = '8100a001';
    await s.cache(b, a, { tag });
    const before = await s.status();
    const mark = await s.whileStopped(async () => {
      const mark = b.probe({ to: a.mac, tag, length: 100 });
      await a.receives(mark);
      return mark;
    });
    const [arrived, left] = await Promise.all(captures.map((capture) => capture.receives(mark)));
    t.deepEqual(arrived.subarray(12, 16), bytes(tag));
    t.deepEqual(left, Buffer.concat([arrived.subarray(0, 12), arrived.subarray(16)]));
    t.deepEqual(a.copies(mark), [left]);

    const after = await s.status();
    const gain = (port, counter) => after.port(port).counters[counter] - before.port(port).counters[counter];
    t.deepEqual(
      [gain('pb', 'rxFrames'), gain('pb', 'rxBytes'), gain('pa', 'txFrames'), gain('pa', 'txBytes')],
      [1, 100, 1, 96],
    );
    t.deepEqual(after.fastPath, { active: true, entries: 1, reason: '' });
    t.deepEqual(await ingressOf(net, 'pb'), attach === 'clsact' ? ['clsact', 'bpf'] : []);
    s.process.kill();
    await s.process.exited;
    t.deepEqual(await ingressOf(net, 'pb'), []);
  });

  real(`by ${attach}, no frame passes a port once its blocking is acknowledged`, async (t) => {
    const { s, a, b, c } = await threeHosts(t, { attach });
    // A learning port keeps its addresses, so only its state stands in the way.
    for (const closing of [state(1, 'learning'), state(2, 'learning'), state(2, 'blocking')]) {
      await s.cache(a, b);
      const { rxFrames } = (await s.status()).port('pa').counters;
      await s.command(closing);
      const mark = await s.whileStopped(async () => {
        const mark = a.probe({ to: b.mac });
        await a.flood(bytes(`${a.mac}${a.mac}88b5`), 1); // It has sent the probe by the time that it answers.
        return mark;
      });
      await s.net.until('s', 'both frames', (status) => status.port('pa').counters.rxFrames === rxFrames + 2);
      await s.command(state(closing.port, 'forwarding'));
      await Promise.all([a.reaches(b), b.reaches(c)]);
      t.deepEqual(b.copies(mark), []);
    }
  });
}

real('control frames of every size reach the controller whole and in order, behind any flood', async (t) => {
  const { s, a, b } = await threeHosts(t);
  await s.cache(a, b);
  const control = (options) =>
    frameOf({ from: a.mac, to: '01:80:c2:00:00:0e', payload: 'control', ...options });
  const frames = [{ length: 64 }, { length: 65 }, { tag: '8100e000' }, { length: 1514 }].map(control);
  await s.whileStopped(async () => {
    await a.flood(frameOf({ from: a.mac, to: a.mac }), 3000);
    for (const frame of frames) await a.flood(frame, 1);
  });
  await until('them all', () => s.heard.length >= frames.length);
  t.deepEqual(s.heard, frames);
  const { drops } = (await s.status()).port('pa');
  t.true(drops['rx-overflow'] > 0);

  await s.whileStopped(() => a.flood(control(), 1000));
  await s.net.until('s', 'each to be heard or counted', ({ port }) => {
    return s.heard.length - frames.length + port('pa').drops['rx-overflow'] - drops['rx-overflow'] === 1000;
  });
});

real('a host that moves is followed at once', async (t) => {
  const { s, a, b, c } = await threeHosts(t);
  await s.cache(a, b);
  await s.cache(b, a);
  for (const [now, before] of [
    [c, b],
    [b, c],
  ]) {
    // Back at b, this is the flow that the kernel had, and it must teach the switch all the same.
    await a.receives(now.probe({ from: b.mac, to: a.mac }));
    const mark = a.probe({ to: b.mac });
    await now.receives(mark);
    await a.reaches(before);
    t.deepEqual(before.copies(mark), []);
  }
});

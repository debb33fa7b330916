// `npm run soak [-- MINUTES [SEED]]`: traffic across two meshes of four switches, one PSTP and one RSTP,
// while links are cut and controllers killed or hung at random. It fails on a duplicate frame, on a
// process that dies by itself, or on memory that keeps growing.
import { setTimeout as pause } from 'node:timers/promises';
import { Random } from '../dist/base/random.js';
import { memoryMb } from './e2e/networks.js';
import { TRIANGLE, wireMesh } from './support/mesh.js';
import { Net } from './support/netns.js';

const [minutes = 10, seed = 1] = process.argv.slice(2).map(Number);
const CABLES = { ...TRIANGLE, t03: [0, 3], t13: [1, 3], t23: [2, 3] };
/** From the middle of the run to its end. The first half is left to the JIT and the heap to settle. */
const MAX_GROWTH_MB = 2;

async function build(net, protocol) {
  const switches = [];
  for (const { index, name, trunks, host } of await wireMesh(net, CABLES)) {
    const lines = [`${index * 4096} protocol=${protocol}`, 'host 1', ...trunks.map((port) => `${port} T`)];
    switches.push({ name, host, ...(await net.switch(name, lines.join('\n'))) });
  }
  return switches;
}

/** One fault, and then its repair. */
async function disturb(net, switches, random) {
  const victim = random.pick(switches);
  const [cable, [a]] = random.pick(Object.entries(CABLES));
  const kind = random.pick(['cut', 'cut', 'kill', 'outage', 'hang']);
  const lasting = () => pause(random.between(200, 7000));
  if (kind === 'cut') {
    await net.ip(`s${a}`, `link set ${cable} down`);
    await lasting();
    await net.ip(`s${a}`, `link set ${cable} up`);
  } else if (kind === 'hang') {
    victim.controller.kill('SIGSTOP');
    await lasting();
    victim.controller.kill('SIGCONT');
  } else if (victim === switches.at(-1)) {
    return 'none'; // One controller is never killed, so that its memory can be followed.
  } else {
    victim.controller.kill('SIGKILL');
    await victim.controller.exited;
    if (kind === 'outage') await lasting();
    victim.controller = net.controller(victim.name);
  }
  return kind;
}

async function soak(protocol) {
  const net = await Net.create();
  try {
    net.env.NODE_OPTIONS = `--import=${new URL('support/collect-garbage.js', import.meta.url)}`;
    const random = new Random(seed);
    const switches = await build(net, protocol);
    const streams = [
      switches[1].host.stream(switches[2].host, { intervalMs: 5 }),
      switches[3].host.stream(switches[0].host, { intervalMs: 5 }),
      // Unicast back to those two senders, which is what the fast path carries.
      switches[2].host.stream(switches[1].host, { intervalMs: 5, to: switches[1].host.mac }),
      switches[0].host.stream(switches[3].host, { intervalMs: 5, to: switches[3].host.mac }),
    ];
    const followed = [...switches.map(({ dataplane }) => dataplane), switches.at(-1).controller];
    const samples = [];
    let faults = 0;
    for (const endMs = performance.now() + minutes * 60_000; performance.now() < endMs;) {
      if ((await disturb(net, switches, random)) !== 'none') faults++;
      await pause(random.between(0, 4000));
      const dead = switches
        .flatMap(({ dataplane, controller }) => [dataplane, controller])
        .find(({ exitCode, signalCode }) => (exitCode ?? signalCode) !== null);
      if (dead) throw new Error(`a process died:\n${dead.output.slice(-2000)}`);
      samples.push(followed.map(({ pid }) => memoryMb(pid, 'VmRSS')));
      for (const { host } of switches) host.frames = [];
    }

    const results = await Promise.all(streams.map((stream) => stream.stop()));
    const total = (key) => results.reduce((sum, result) => sum + result[key], 0);
    // The heap rises and falls, so each quarter is judged by its peak.
    const peak = (quarter, index) =>
      Math.max(
        ...samples
          .slice(((quarter - 1) * samples.length) / 4, (quarter * samples.length) / 4)
          .map((sample) => sample[index]),
      );
    const growthMb = Math.max(...followed.map((_, index) => peak(4, index) - peak(2, index)));
    const statuses = await Promise.all(switches.map(({ name }) => net.status(name)));
    const reflexes = statuses.reduce((sum, { reflexesFired }) => sum + reflexesFired, 0);
    const mostMb = Math.max(...samples.flat());
    console.log(
      `${protocol}: ${faults} faults, ${reflexes} reflexes, ${total('sent')} frames sent, ${total('lost')} lost, ${total('duplicates')} duplicated; ` +
        `at most ${mostMb.toFixed(1)} MB a process, growing by at most ${growthMb.toFixed(1)} MB from the second quarter to the last`,
    );
    if (total('duplicates') > 0 || !(growthMb <= MAX_GROWTH_MB)) process.exitCode = 1;
  } finally {
    await net.close();
  }
}

await Promise.all(['pstp', 'rstp'].map(soak));

// The same random frames and changes, played to a switch with the fast path and to one without.
import { deepStrictEqual } from 'node:assert';
import test from 'ava';
import { Random } from '../../../dist/base/random.js';
import { Net } from '../../support/netns.js';
import { until } from '../../support/processes.js';
import { bytes } from '../../support/tap.js';
import { needing } from '../../support/tools.js';
import { KERNEL, Scripted, state } from './rig.js';

const STEPS = 120;
const BURST = 3;
const PORTS = { p1: '1', p2: '1', p3: '2', p4: 'T native=1', p5: 'T vlans=1,2' };
const NAMES = Object.keys(PORTS);
/** The first four share a nibble sum, for the Poli check. */
const ADDRESSES = ['020000000003', '020000000012', '020000000021', '020000000030', '020000000004'];
const ODD_TAGS = ['81000000', '8100a000', '88a80000', '82000000', '81000003', '88a80001', '8100000181000001'];

/** A step's frames are one conversation. Most are like one before, so that the kernel has a verdict to get wrong. */
function* script(seed, style) {
  const random = new Random(seed);
  const pick = (list) => random.pick(list);
  const tpid = style === 'dot1q' ? '8100' : '8200';
  const conversations = [];
  const mtus = {};
  for (const [index, name] of NAMES.entries()) {
    const tag = index < 4 ? '' : `${tpid}4001`;
    yield { name, frames: [bytes(`ffffffffffff ${ADDRESSES[index]} ${tag} 88b5 0000 0000`)] };
  }
  for (let step = 0; step < STEPS; step++) {
    const port = random.between(1, NAMES.length);
    const name = NAMES[port - 1];
    if (random.chance(1 / 6)) {
      const change = pick([
        { commands: [state(port, pick(['learning', 'blocking']))], reopens: port },
        { commands: [{ type: 'flush', port }] },
        { commands: [{ type: 'edge', port, edge: random.chance(1 / 2) }] },
        { mtu: pick([1000, 1500]), name },
      ]);
      mtus[name] = change.mtu ?? mtus[name];
      yield change;
    }
    if (conversations.length < 8 || random.chance(1 / 4)) {
      const usual = port < 4 ? [''] : ['0001', 'b001', '5001', '0002'].map((tci) => tpid + tci);
      const tag = random.chance(1 / 6) ? pick(['', ...ODD_TAGS]) : pick(usual);
      const source = random.chance(1 / 6) ? pick([...ADDRESSES, '030000000001']) : ADDRESSES[port - 1];
      const destination = random.chance(1 / 8) ? 'ffffffffffff' : pick(ADDRESSES);
      conversations.push({
        name,
        header: bytes(destination + source + tag + pick(['88b5', '88b6', '002e'])),
      });
    }
    const { header, ...rest } = pick(conversations.slice(-16));
    const lengths = [24, 60, 1014, 1015, 1018, 1019, 1500].filter(
      (length) => length <= 14 + (mtus[rest.name] ?? 1500),
    );
    const frameOf = (_, index) => Buffer.concat([header, Buffer.of(step, index)], pick(lengths));
    for (const stopped of [false, true])
      yield { ...rest, stopped, frames: Array.from({ length: BURST }, frameOf) };
  }
}

class Subject {
  sent = 0;
  taken = 0;
  whileStopped = 0;

  static async start(t, net, mode, style, attach) {
    const self = Object.assign(new Subject(), { net, mode, taps: {} });
    await net.namespace(mode, `far-${mode}`);
    for (const name of NAMES) await net.cable(mode, name, `far-${mode}`, name);
    // A Poli trunk's far end needs room for its tag.
    await net.ip(`far-${mode}`, ...NAMES.map((name) => `link set ${name} mtu 1504`));
    for (const name of NAMES) self.taps[name] = await net.tap(`far-${mode}`, name);
    const file = [`1 tag=${style}`, ...Object.entries(PORTS).map((line) => line.join(' '))].join('\n');
    self.switch = await Scripted.start(t, net, mode, file, { mode, attach });
    return self;
  }

  get left() {
    return Object.values(this.taps).reduce((sum, tap) => sum + tap.frames.length, this.taken);
  }

  /** In hex, those that have left a port since the last call. */
  take(name) {
    const frames = this.taps[name].frames.splice(0);
    this.taken += frames.length;
    return frames.map((frame) => frame.toString('hex'));
  }

  async play({ name, frames, commands, reopens, mtu, stopped }) {
    if (mtu) await this.net.ip(this.mode, `link set ${name} mtu ${mtu}`);
    if (commands)
      await this.switch.command(...(this.closed ? [state(this.closed, 'forwarding')] : []), ...commands);
    if (commands) this.closed = reopens;
    if (frames)
      await (stopped
        ? this.switch.whileStopped(() => this.send(name, frames, true))
        : this.send(name, frames));
    return this.outcome();
  }

  async send(name, frames, stopped) {
    const before = this.left;
    for (const frame of frames) this.sent += await this.taps[name].flood(frame, 1);
    if (stopped) this.whileStopped += this.left - before;
  }

  /** All that a user could see, once every frame has been dealt with. */
  async outcome() {
    let status;
    const total = (counter) => status.ports.reduce((sum, { counters }) => sum + counters[counter], 0);
    await until(
      `fast-path=${this.mode} to count ${this.sent} frames in, and all that have left`,
      async () => {
        status = await this.switch.status();
        return total('rxFrames') === this.sent && total('txFrames') === this.left;
      },
      10_000,
    );
    return {
      ports: status.ports.map(({ name, counters, drops }) => ({
        name,
        counters,
        drops,
        frames: this.take(name),
      })),
      learned: status.macTable.map(({ vlan, mac, port }) => `${vlan} ${mac} ${port}`),
    };
  }
}

for (const [seed, style, attach] of [
  [1, 'dot1q', 'tcx'],
  [2, 'dot1q', 'clsact'],
  [3, 'poli', 'tcx'],
]) {
  needing(test, ...KERNEL)(`seed ${seed}, ${style}, ${attach}: the two paths do not differ`, async (t) => {
    const net = await Net.create(t);
    const [on, off] = await Promise.all(
      ['on', 'off'].map((mode) => Subject.start(t, net, mode, style, attach)),
    );
    let count = 0;
    for (const step of script(seed, style)) {
      count++;
      const [fast, plain] = await Promise.all([on, off].map((subject) => subject.play(step)));
      deepStrictEqual({ count, ...fast }, { count, ...plain });
    }
    t.log(`${on.whileStopped} of ${on.sent} frames were seen to pass a stopped process`);
    t.true(on.whileStopped > 0);
  });
}

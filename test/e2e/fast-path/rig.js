// A real dataplane whose controller is the test, and the means to tell which frames the kernel carries.
import { readFileSync } from 'node:fs';
import { encodeBatch } from '../../../dist/rpc/attach-messages.js';
import { connect } from '../../../dist/rpc/client.js';
import { NETWORK } from '../../support/netns.js';
import { until } from '../../support/processes.js';
import { ADDON, ROOT } from '../../support/tools.js';
import { hostsOnSwitch } from '../networks.js';

export const KERNEL = [ADDON, ROOT, ...NETWORK];
export const ATTACHMENTS = ['tcx', 'clsact'];
export const state = (port, state) => ({ type: 'state', port, state });

export class Scripted {
  /** Opens every port. `config` is a switch file, and the namespace has the switch's name. */
  static async start(t, net, name, config, { mode = 'on', attach = 'tcx' } = {}) {
    net.env.TREESWITCH_FAST_PATH_ATTACH = attach;
    const self = Object.assign(new Scripted(), { net, name, heard: [] });
    self.process = net.dataplane(name, config, ['--fast-path', mode]);
    const { ports } = await net.until(name, 'its links', (status) => status.ports.every(({ up }) => up));
    const stub = connect(net.target(name));
    let [number, acked] = [0, 0];
    const stream = stub.attach().on('error', () => {});
    stream.on('data', ({ ack, frame }) => {
      acked = ack ?? acked;
      if (frame) self.heard.push(frame.frame);
    });
    stream.write({ hello: { protocol: 'scripted' } });
    const send = (commands = []) => {
      stream.write({ batch: encodeBatch({ number: ++number, eventSequence: 0, commands }) });
      return number;
    };
    const heartbeat = setInterval(send, 100);
    self.hangController = () => clearInterval(heartbeat);
    self.command = (...commands) => {
      const sent = send(commands);
      return until('an acknowledgement', () => acked >= sent);
    };
    t.teardown(() => (self.hangController(), stream.cancel(), stub.close()));
    await self.command(...ports.map((port) => state(port.number, 'forwarding')));
    return self;
  }

  status() {
    return this.net.status(this.name);
  }

  /** Runs `action` while the process cannot, so that whatever passes is the kernel's doing. */
  async whileStopped(action) {
    this.process.kill('SIGSTOP');
    await until('it to stop', () => /\) T /.test(readFileSync(`/proc/${this.process.pid}/stat`, 'utf8')));
    try {
      return await action();
    } finally {
      this.process.kill('SIGCONT');
    }
  }

  /** Resolves once the kernel carries such frames from one host to the other. */
  async cache(from, to, options = {}) {
    const unicast = { to: to.mac, ...options };
    await until('the kernel to carry the flow', async () => {
      await to.receives(from.probe(unicast));
      let mark;
      const carried = await this.whileStopped(() => {
        mark = from.probe(unicast);
        return until('it', () => to.copies(mark)[0], 200).catch(() => false);
      });
      await to.receives(mark);
      return carried;
    });
  }
}

/** The switch s with the hosts a, b and c, all known to it, on the ports pa, pb and pc. */
export async function threeHosts(t, { bridge = '', b: pb = '1', prepare, ...options } = {}) {
  const { net, a, b, c } = await hostsOnSwitch(t, 'a', 'b', 'c');
  await prepare?.(net);
  const s = await Scripted.start(t, net, 's', `1 tag=dot1q ${bridge}\npa 1\npb ${pb}\npc 1\n`, options);
  await Promise.all([a.reaches(c), b.reaches(c), c.reaches(a)]);
  return { net, s, a, b, c };
}

/** What `tc` shows of the ingress of the switch's port. */
export async function ingressOf(net, port) {
  const show = async (...words) => JSON.parse(await net.exec('s', ['tc', '-json', ...words]));
  const qdiscs = await show('qdisc', 'show', 'dev', port);
  const filters = await show('filter', 'show', 'dev', port, 'parent', 'ffff:fff2');
  return [
    ...qdiscs.filter(({ root }) => !root).map(({ kind }) => kind),
    ...filters.filter(({ options }) => options?.bpf_name ?? options?.match).map(({ kind }) => kind),
  ];
}

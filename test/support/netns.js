// Throw-away networks for tests: namespaces, veth links, hosts and real switch processes. All of it lives
// in private namespaces that end with the test, even if the test's process is killed.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { localTarget, withClient } from '../../dist/rpc/client.js';
import { run, TREESWITCH, until } from './processes.js';
import { Tap } from './tap.js';
import { NAMESPACES, program } from './tools.js';

/** For `needing(test, ...NETWORK)`. */
export const NETWORK = [NAMESPACES, program('python3'), program('setpriv', 'util-linux')];

const IS_ROOT = process.geteuid?.() === 0;
const DIES_WITH_US = ['setpriv', '--pdeathsig', 'KILL'];

export class Net {
  #children = new Set();
  #holders = new Map();
  #sandbox;
  #nextIndex = 10;
  #hosts = 0;

  /** Without `t`, call `close` yourself. */
  static async create(t) {
    const net = new Net();
    t?.teardown(() => net.close());
    net.dir = mkdtempSync(join(tmpdir(), 'treeswitch-net-'));
    net.env = { ...process.env, TREESWITCH_RUN_DIR: join(net.dir, 'run') };
    net.#sandbox = await net.#hold(['unshare', ...(IS_ROOT ? [] : ['-Ur']), '-n']);
    return net;
  }

  /** Makes network namespaces, with `lo` up and IPv6 off, so that they send nothing unasked. */
  async namespace(...names) {
    for (const name of names) {
      this.#holders.set(name, await this.#hold([...this.#enter(this.#sandbox), 'unshare', '-n']));
      await this.exec(name, ['tee', '/proc/sys/net/ipv6/conf/default/disable_ipv6'], { input: '1' });
      await this.ip(name, 'link set lo up');
    }
  }

  /** Runs a command in a namespace, and resolves to `{ status, stdout, stderr }`. */
  run(namespace, command, options) {
    return run([...this.#enter(this.#holders.get(namespace)), ...command], { env: this.env, ...options });
  }

  /** As `run`, but resolves to the output and rejects on failure. */
  async exec(namespace, command, options) {
    const { status, stdout, stderr } = await this.run(namespace, command, options);
    if (status !== 0) throw new Error(`${command.join(' ')} ended with ${status}: ${stderr}`);
    return stdout;
  }

  /** Runs `ip` commands, such as 'link set eth0 down'. */
  ip(namespace, ...lines) {
    return this.exec(namespace, ['ip', '-json', '-stats', '-batch', '-'], { input: lines.join('\n') + '\n' });
  }

  /** Starts a process in a namespace. It gains `output` (all that it has printed) and `exited` (a promise). */
  spawn(namespace, command, { env, quiet } = {}) {
    return this.#start(
      [...this.#enter(this.#holders.get(namespace)), ...DIES_WITH_US, ...command],
      env,
      quiet,
    );
  }

  /** A veth pair, up at both ends. Distinct indexes keep the kernel from delaying carrier events. */
  async cable(a, aPort, b, bPort) {
    const index = (this.#nextIndex += 2);
    const peer = `peer name ${bPort} index ${index + 1} netns ${this.#holders.get(b).pid}`;
    await this.ip(a, `link add name ${aPort} index ${index} type veth ${peer}`, `link set dev ${aPort} up`);
    await this.ip(b, `link set dev ${bPort} up`);
  }

  tap(namespace, port, options) {
    return Tap.open(this, namespace, port, options);
  }

  /**
   * A host in its own namespace, on `port` of the namespace `to`. Resolves to a Tap on its eth0, with `name`, `mac`
   * and `ip`. The default addresses share a nibble sum, so they can talk under the Poli tag.
   */
  async host(name, to, port, { mac, listen } = {}) {
    const number = ++this.#hosts;
    const hex = (byte) => byte.toString(16).padStart(2, '0');
    mac ??= `02:00:00:00:${hex(number)}:${hex(255 - number)}`;
    const ip = `10.0.0.${number}`;
    await this.namespace(name);
    await this.cable(name, 'eth0', to, port);
    await this.ip(name, `link set eth0 address ${mac}`, `address add ${ip}/24 dev eth0`);
    return Object.assign(await this.tap(name, 'eth0', { mac, listen }), { name, ip });
  }

  /** Starts a dataplane in the namespace of its name, from the text of a switch file. */
  dataplane(name, config, args = []) {
    const path = join(this.dir, `${name}.cfg`);
    writeFileSync(path, config);
    // For a sanitizer, which would slow every other process to a crawl.
    const preload = process.env.DATAPLANE_PRELOAD
      ? ['env', `LD_PRELOAD=${process.env.DATAPLANE_PRELOAD}`]
      : [];
    return this.spawn(name, [...preload, ...TREESWITCH, 'dataplane', path, ...args]);
  }

  controller(name, args = []) {
    return this.spawn(name, [...TREESWITCH, 'controller', name, ...args]);
  }

  /** Starts both, and resolves to `{ dataplane, controller }` once the controller has spoken. */
  async switch(name, config) {
    const processes = { dataplane: this.dataplane(name, config), controller: this.controller(name) };
    await this.until(name, 'its controller', (status) => status.root).catch((error) => {
      throw new Error(`${error.message}\n${processes.dataplane.output}${processes.controller.output}`);
    });
    return processes;
  }

  /** Runs a treeswitch command, such as `show`, that reaches these switches. */
  treeswitch(...args) {
    return run([...TREESWITCH, ...args], { env: this.env });
  }

  target(name) {
    return localTarget(name, this.env.TREESWITCH_RUN_DIR);
  }

  /** A switch's Status, with `port(name)` added. */
  async status(name, options) {
    const status = await withClient(this.target(name), (client) => client.status(options));
    return { ...status, port: (port) => status.ports.find((candidate) => candidate.name === port) };
  }

  configure(name, change) {
    return withClient(this.target(name), (client) => client.configure(change));
  }

  /** Resolves to the switch's status once `condition` holds of it. */
  until(name, what, condition, timeoutMs) {
    const check = async () => {
      const status = await this.status(name, { macTable: false }).catch(() => undefined);
      return status && condition(status) && status;
    };
    return until(`${name}: ${what}`, check, timeoutMs);
  }

  async close() {
    for (const child of this.#children) child.kill('SIGKILL');
    await Promise.all(Array.from(this.#children, (child) => child.exited));
    rmSync(this.dir, { recursive: true, force: true });
  }

  #enter({ pid }) {
    return [
      'nsenter',
      '--target',
      String(pid),
      '--net',
      ...(IS_ROOT ? [] : ['--user', '--preserve-credentials']),
    ];
  }

  #start([command, ...args], env, quiet) {
    const child = spawn(command, args, { env: { ...this.env, ...env } });
    child.output = '';
    for (const stream of quiet ? [child.stderr] : [child.stdout, child.stderr]) {
      stream.on('data', (text) => (child.output += text));
    }
    child.stdin.on('error', () => {});
    child.exited = once(child, 'exit').then(([code, signal]) => code ?? signal);
    this.#children.add(child);
    return child;
  }

  /** A namespace lives as long as a process in it. This one echoes once it is there, and ends with its input. */
  async #hold(unshare) {
    const holder = this.#start([...unshare, 'cat']);
    holder.stdin.write('\n');
    await Promise.race([
      once(holder.stdout, 'data'),
      holder.exited.then(() => Promise.reject(new Error(holder.output))),
    ]);
    return holder;
  }
}

// The lab's private namespaces, from outside. The user's process stays in the user's own network, where a
// browser can reach it, and has an agent do what must be done inside.
import { type ChildProcess, spawn } from 'node:child_process';
import { EventEmitter } from 'node:events';
import { fileURLToPath } from 'node:url';
import { TreeswitchError } from '../../base/error.js';
import type { Launcher } from '../processes/child.js';
import type { AgentCalls, AgentMessage, BuildRequest, Built, Call } from './agent/messages.js';
import { checkMachine, labEnvironment } from './requirements.js';

const AGENT = fileURLToPath(new URL('agent/main.js', import.meta.url));
/** A shell is process 1, because it collects orphans and Node does not. */
const INIT = ['sh', '-c', '"$@"; exit', 'treeswitch-lab'];
const GRACE_MS = 3000;

export class Sandbox {
  /** Resolves when everything inside has gone, to the error that any further call gets. */
  readonly ended: Promise<TreeswitchError>;
  readonly privacy = checkMachine();
  private readonly unshare: ChildProcess;
  /** Each message, under the number of its call or process. */
  private readonly messages = new EventEmitter<Record<string, [AgentMessage]>>();
  private readonly waiting = new Set<(error: TreeswitchError) => void>();
  private gone: TreeswitchError | undefined;
  private built: Built | undefined;
  private lastId = 0;

  constructor() {
    this.unshare = spawn('unshare', [...this.privacy.options, ...INIT, process.execPath, AGENT], {
      // Out of the terminal's reach, so that Ctrl-C on a host's command stops no switch.
      detached: true,
      stdio: ['ignore', 'ignore', 'pipe', 'ipc'],
      serialization: 'advanced',
      // Node would read these certificates at every start, and nothing in a lab can reach a server outside.
      env: { ...labEnvironment(), NODE_EXTRA_CA_CERTS: undefined },
    });
    this.unshare.on('message', (message: AgentMessage) => this.messages.emit(`${message.id}`, message));
    let complaint = '';
    this.unshare.stderr!.on('data', (text: Buffer) => (complaint += text.toString()));
    this.ended = new Promise((resolve) => {
      const end = (): void => {
        const cause = /^.*Error.*$/m.exec(complaint)?.[0] ?? complaint.trim();
        this.gone ??= new TreeswitchError(
          `the lab's network has ended${cause && `: ${cause}`}`,
          'unavailable',
        );
        for (const reject of this.waiting) reject(this.gone);
        resolve(this.gone);
      };
      this.unshare.on('error', end).on('exit', end);
    });
  }

  async build(request: BuildRequest): Promise<void> {
    this.built = await this.call('build', request);
  }

  /** The run dir, as the lab's processes see it. */
  get innerDir(): string {
    return this.built!.dir;
  }

  /** The run dir, as any other process of this user sees it. */
  get runDir(): string {
    return this.fromOutside(this.innerDir);
  }

  checkAlive(): void {
    if (this.gone) throw this.gone;
  }

  call<Method extends keyof AgentCalls>(
    method: Method,
    ...args: Parameters<AgentCalls[Method]>
  ): Promise<Awaited<ReturnType<AgentCalls[Method]>>> {
    if (this.gone) return Promise.reject(this.gone);
    const call: Call = { id: ++this.lastId, method, args };
    return new Promise((resolve, reject) => {
      this.waiting.add(reject);
      this.messages.once(`${call.id}`, (message) => {
        this.waiting.delete(reject);
        if (message.type === 'error') reject(new TreeswitchError(message.message, 'failed-precondition'));
        if (message.type === 'result') resolve(message.value as Awaited<ReturnType<AgentCalls[Method]>>);
      });
      // A failure to send means that the agent has gone, which `ended` reports.
      this.unshare.send(call, () => {});
    });
  }

  /** The file of a node's network namespace, as the lab's processes see it. */
  namespaceOf(node: string): string {
    return this.built!.namespaces.get(node)!;
  }

  /** Starts a dataplane or a controller inside. */
  readonly launch: Launcher = (launch, listener) => {
    const id = ++this.lastId;
    const end = (how: string, orderly = false): void => {
      if (this.messages.listenerCount(`${id}`) === 0) return;
      this.messages.removeAllListeners(`${id}`);
      listener({ type: 'exit', how, orderly });
    };
    this.messages.on(`${id}`, (message) => {
      if (message.type !== 'child') return;
      if (message.event.type === 'exit') end(message.event.how, message.event.orderly);
      else listener(message.event);
    });
    const fail = ({ message }: Error): void => end(message);
    this.call('launch', id, launch).catch(fail);
    void this.ended.then(fail);
    return {
      order: (order) => void this.call('order', id, order).catch(fail),
      signal: (signal) => void this.call('signal', id, signal).catch(fail),
    };
  };

  /** The start of a command line that runs the rest inside a node, from any terminal of this user. */
  enter(node: string): string[] {
    const { pid } = this.unshare;
    return [
      'nsenter',
      `--target=${pid}`,
      ...(this.privacy.userNamespace ? ['--user', '--preserve-credentials'] : []),
      '--mount',
      `--pid=/proc/${pid}/ns/pid_for_children`,
      `--net=${this.fromOutside(this.namespaceOf(node))}`,
      '--wd',
      'env',
      `TREESWITCH_RUN_DIR=${this.innerDir}`,
    ];
  }

  async close(): Promise<void> {
    this.gone ??= new TreeswitchError('the lab has ended', 'unavailable');
    if (this.unshare.connected) this.unshare.disconnect();
    const timer = setTimeout(() => this.unshare.kill('SIGKILL'), GRACE_MS);
    await this.ended;
    clearTimeout(timer);
  }

  private fromOutside(path: string): string {
    return `/proc/${this.unshare.pid}/root${path}`;
  }
}

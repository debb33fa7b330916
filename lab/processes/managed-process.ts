// One dataplane or controller process, from outside, and the switches that it has been told to run.
import { availableParallelism } from 'node:os';
import { Semaphore } from '../../base/semaphore.js';
import type { Child, ChildEvent, Launch, Launcher } from './child.js';
import type { ControllerSpec, DataplaneSpec } from './orders.js';

const START_TIMEOUT_MS = 60_000;
/** A process that takes this long to let one switch go is serving none of the others either. */
const STOP_TIMEOUT_MS = 20_000;
const KILL_AFTER_MS = 3000;
/** A shared controller is given up when it dies this often, each time within `HEALTHY_MS` of its start. */
const MAX_QUICK_DEATHS = 3;
const HEALTHY_MS = 3000;
/** The switch that a line of the log speaks for. */
const SOURCE = /^\S+ \w+ ([^:]+) (?:dataplane|controller): /;

/**
 * Loading Node takes a core for a moment. Loading dozens at once would starve the controllers that
 * already run, until their leases ran out.
 */
const loading = new Semaphore(availableParallelism() + 1);
/** For the same reason: hundreds of controllers that attach at once keep each other waiting for seconds. */
const attaching = new Semaphore(32);

/** One switch's dataplane or controller. */
export interface Task {
  /** Resolves once it is at work, or to why it never will be. */
  readonly started: Promise<string | undefined>;
  /** Resolves to its fault, or to undefined if it was told to end or was replaced. */
  readonly ended: Promise<string | undefined>;
  readonly process: ManagedProcess;
  hang(hung: boolean): void;
  stop(): Promise<void>;
}

export interface TaskRequest {
  readonly spec: DataplaneSpec | ControllerSpec;
  /** The process loads at once, but the task waits for this. */
  readonly after?: Promise<unknown>;
  readonly onLine: (line: string) => void;
}

interface Entry extends TaskRequest {
  stage: 'waiting' | 'starting' | 'running' | 'stopping';
  hung: boolean;
  timer?: NodeJS.Timeout;
  readonly onStarted: (fault?: string) => void;
  readonly onEnded: (fault?: string) => void;
}

export class ManagedProcess {
  pid: number | undefined;
  /** It has ended or is about to, and takes no more tasks. */
  closed = false;
  private readonly entries = new Map<number, Entry>();
  /** By switch. These outlast the tasks, whose last lines may come after the report of their end. */
  private readonly readers = new Map<string, (line: string) => void>();
  private child: Child | undefined;
  private readonly ready: Promise<void>;
  private onReady = (): void => {};
  private launchedMs = 0;
  private quickDeaths = 0;
  private lastId = 0;
  private lastWords = '';

  constructor(
    private readonly launcher: Launcher,
    private readonly launch: Launch,
    private readonly shared: boolean,
    private readonly notice: (message: string) => void,
  ) {
    this.ready = loading.run(async () => (this.closed ? undefined : this.load()));
  }

  get size(): number {
    return this.entries.size;
  }

  /** No task of its has come to work yet. */
  get fresh(): boolean {
    return [...this.entries.values()].every(({ stage }) => stage === 'waiting');
  }

  add(request: TaskRequest): Task {
    const id = ++this.lastId;
    const [started, onStarted] = outcome();
    const [ended, onEnded] = outcome();
    const entry: Entry = { ...request, stage: 'waiting', hung: false, onStarted, onEnded };
    this.entries.set(id, entry);
    this.readers.set(request.spec.name, request.onLine);
    const stop = async (): Promise<void> => {
      this.stop(id);
      await ended;
    };
    const start = async (): Promise<void> => {
      this.start(id);
      await started;
    };
    const inTurn = this.launch.role === 'controller' ? () => attaching.run(start) : start;
    void Promise.all([this.ready, request.after]).then(inTurn, stop);
    return { started, ended, process: this, hang: (hung) => this.hang(id, hung), stop };
  }

  /** Resolves when the process takes orders, or has died. */
  private load(): Promise<void> {
    this.launchedMs = performance.now();
    this.lastWords = '';
    this.child = this.launcher(this.launch, (event) => this.hear(event));
    return new Promise((resolve) => (this.onReady = resolve));
  }

  private start(id: number): void {
    const entry = this.entries.get(id);
    if (entry?.stage !== 'waiting') return;
    entry.stage = 'starting';
    entry.timer = setTimeout(() => {
      entry.onStarted(`it gave no sign for ${START_TIMEOUT_MS / 1000} s`);
      this.stop(id);
    }, START_TIMEOUT_MS).unref();
    this.child!.order({ type: 'start', id, spec: entry.spec });
  }

  private hang(id: number, hung: boolean): void {
    const entry = this.entries.get(id);
    if (!entry) return;
    entry.hung = hung;
    // A signal also freezes whatever someone's own module has set going.
    if (this.shared) this.child!.order({ type: 'hang', id, hung });
    else this.child!.signal(hung ? 'SIGSTOP' : 'SIGCONT');
  }

  private stop(id: number): void {
    const entry = this.entries.get(id);
    if (!entry || entry.stage === 'stopping') return;
    if (entry.stage === 'waiting') return this.end(id);
    entry.stage = 'stopping';
    this.child!.order({ type: 'stop', id });
    clearTimeout(entry.timer);
    entry.timer = setTimeout(() => this.child?.signal('SIGKILL'), STOP_TIMEOUT_MS).unref();
    this.closeIfIdle();
  }

  private end(id: number, fault?: string): void {
    const entry = this.entries.get(id);
    if (!entry) return;
    this.entries.delete(id);
    clearTimeout(entry.timer);
    entry.onStarted(fault ?? 'it was stopped');
    entry.onEnded(fault);
    this.closeIfIdle();
  }

  private closeIfIdle(): void {
    if (this.closed || [...this.entries.values()].some(({ stage }) => stage !== 'stopping')) return;
    this.closed = true;
    this.child?.signal('SIGTERM');
    this.child?.signal('SIGCONT');
    setTimeout(() => this.child?.signal('SIGKILL'), KILL_AFTER_MS).unref();
  }

  private hear(event: ChildEvent): void {
    switch (event.type) {
      case 'ready':
        this.pid = event.pid;
        return this.onReady();
      case 'started':
        return this.noteStart(this.entries.get(event.id));
      case 'ended':
        return this.end(event.id, event.fault);
      case 'line':
        return this.deliver(event.line);
      case 'exit':
        return this.exited(event.orderly ? undefined : this.lastWords || `it ended with ${event.how}`);
    }
  }

  private noteStart(entry: Entry | undefined): void {
    if (entry?.stage !== 'starting') return;
    entry.stage = 'running';
    clearTimeout(entry.timer);
    entry.onStarted();
  }

  /** A line that names no switch is the whole process's, and goes to all of them. */
  private deliver(line: string): void {
    this.lastWords = /^treeswitch: (.*)/.exec(line)?.[1] ?? this.lastWords;
    const name = SOURCE.exec(line)?.[1];
    if (name === undefined) this.readers.forEach((read) => read(line));
    else this.readers.get(name)?.(line);
  }

  private exited(fault: string | undefined): void {
    this.child = undefined;
    this.onReady();
    this.quickDeaths = performance.now() - this.launchedMs < HEALTHY_MS ? this.quickDeaths + 1 : 0;
    const restartable = this.shared && this.launch.role === 'controller';
    this.closed ||= !(restartable && fault && this.quickDeaths < MAX_QUICK_DEATHS);
    for (const [id, { stage }] of this.entries) {
      if (this.closed || stage !== 'running') this.end(id, stage === 'stopping' ? undefined : fault);
    }
    if (!this.closed) this.restart(fault!);
  }

  /** One death would cost hundreds of switches their tree. It does not queue: the leases are running out. */
  private restart(fault: string): void {
    const message = `the controller process of ${this.size} switches has died (${fault}), and is restarted`;
    this.deliver(message);
    this.notice(message);
    void this.load();
    for (const [id, { spec, hung }] of this.entries) {
      this.child!.order({ type: 'start', id, spec: { ...spec, takeover: false } });
      if (hung) this.hang(id, true);
    }
  }
}

function outcome(): [Promise<string | undefined>, (fault?: string) => void] {
  let resolve!: (fault?: string) => void;
  return [new Promise((given) => (resolve = given)), resolve];
}

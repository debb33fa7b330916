// One switch's dataplane and controller, in whichever processes they run: starting, stopping and their log.
import { TreeswitchError } from '../../base/error.js';
import type { Task, TaskRequest } from './managed-process.js';
import type { Role } from './orders.js';
import type { Placement, ProcessPool } from './pool.js';

const LOG_LINES = 1000;

export class SwitchProcesses {
  /** What has died, until that is started or stopped again. */
  readonly deaths = new Map<Role, string>();
  /** The last lines that it logged. */
  readonly log: string[] = [];
  /** Its controller is frozen. */
  hung = false;
  private readonly tasks = new Map<Role, Task>();

  /** `onEnded` hears of an end that nobody here asked for. If it was a death, that is in `deaths`. */
  constructor(
    private readonly name: string,
    private readonly pool: ProcessPool,
    public placement: Placement,
    private readonly onEnded: (role: Role) => void = () => {},
  ) {}

  has(role: Role): boolean {
    return this.tasks.has(role);
  }

  pid(role: Role): number | undefined {
    return this.tasks.get(role)?.process.pid;
  }

  /** `config` is the text of a switch file. */
  startDataplane(config: string): Promise<void> {
    return this.start('dataplane', { spec: { name: this.name, config, netns: this.placement.netns } });
  }

  startController(protocol: string, after?: Promise<unknown>): Promise<void> {
    return this.start('controller', { spec: { name: this.name, protocol }, after });
  }

  /** Has a new controller take over. The old one stays if that does not load. */
  async swap(protocol: string): Promise<void> {
    if (this.hung) await this.stop('controller');
    const old = this.tasks.get('controller');
    let replaced = false;
    void old?.ended.then(() => (replaced = true));
    this.tasks.delete('controller');
    try {
      await this.start('controller', { spec: { name: this.name, protocol, takeover: true } });
    } catch (error) {
      if (old && !replaced) this.tasks.set('controller', old);
      throw error;
    }
    await old?.stop();
  }

  hang(hung: boolean): void {
    this.tasks.get('controller')?.hang(hung);
    this.hung = hung;
  }

  async stop(role: Role): Promise<void> {
    const task = this.tasks.get(role);
    this.forget(role);
    await task?.stop();
  }

  private async start(role: Role, request: Omit<TaskRequest, 'onLine'>): Promise<void> {
    const onLine = (line: string): void => {
      if (this.log.push(line) > LOG_LINES) this.log.shift();
    };
    const task = this.pool.start(role, this.placement, { ...request, onLine });
    const failure = await task.started;
    if (failure !== undefined) {
      await task.ended;
      throw new TreeswitchError(
        `the ${role} of ${this.name} did not start: ${failure}`,
        'failed-precondition',
      );
    }
    this.tasks.set(role, task);
    this.deaths.delete(role);
    void task.ended.then((fault) => {
      if (this.tasks.get(role) !== task) return;
      this.forget(role);
      if (fault !== undefined) this.deaths.set(role, `the ${role} of ${this.name} has died: ${fault}`);
      this.onEnded(role);
    });
  }

  private forget(role: Role): void {
    this.tasks.delete(role);
    this.deaths.delete(role);
    if (role === 'controller') this.hung = false;
  }
}

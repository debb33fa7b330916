// Netlink requests sent from another thread. A driver may take half a second over a new MTU or over going down, and
// every other request waits for it. A task is a generator, so that at exit the same steps can run to their end at once.
import { closeSync, writeSync } from 'node:fs';
import { loadAddon, systemError } from './addon.js';
import type { Namespace } from './namespace.js';
import { encodeMessages, type Message, NETLINK_ROUTE, readReplies, type Task } from './netlink.js';

interface Entry {
  readonly namespace: Namespace;
  readonly task: Task;
  readonly resolve: () => void;
  readonly reject: (error: unknown) => void;
}

/** Runs tasks one after another. */
export class TaskQueue {
  private static readonly busy = new Map<string, TaskQueue>();
  private static exiting = false;

  private readonly entries: Entry[] = [];
  /** The socket of the request that is on its way. */
  private pending: { fd: number; borrowed: boolean } | undefined;

  /** The task runs inside the namespace, after all that were given the same key. */
  static add(key: string, namespace: Namespace, task: Task): Promise<void> {
    const queue = this.busy.get(key) ?? new TaskQueue(key);
    this.busy.set(key, queue);
    namespace.retain();
    return new Promise((resolve, reject) => {
      if (queue.entries.push({ namespace, task, resolve, reject }) === 1) queue.proceed();
    });
  }

  /** Completes every task, and from now on each new one, before it returns. */
  static finishAll(): void {
    this.exiting = true;
    loadAddon().finishBackground();
    for (const queue of this.busy.values()) queue.proceed();
  }

  private constructor(private readonly key: string) {}

  private proceed(errno = 0): void {
    for (let entry; (entry = this.entries[0]); this.entries.shift()) {
      const { namespace, task } = entry;
      try {
        if (!namespace.run(() => this.step(task, errno))) return;
        entry.resolve();
      } catch (error) {
        entry.reject(error);
      }
      namespace.release();
    }
    TaskQueue.busy.delete(this.key);
  }

  /** Returns whether the task has ended. If not, a request is on its way. */
  private step(task: Task, errno: number): boolean {
    for (;;) {
      const answer = this.takeAnswer(errno);
      const { done, value } = Array.isArray(answer) ? task.next(answer) : task.throw(answer);
      if (done) return true;
      const borrowed = 'fd' in value;
      const fd = borrowed ? value.fd : loadAddon().openNetlink(NETLINK_ROUTE, 0);
      const bytes = borrowed ? encodeMessages(...value.messages) : encodeMessages(value);
      this.pending = { fd, borrowed };
      if (!TaskQueue.exiting) {
        loadAddon().sendNetlink(fd, bytes, (errno) => this.proceed(errno));
        return false;
      }
      writeSync(fd, bytes);
    }
  }

  private takeAnswer(errno: number): Message[] | Error {
    const { pending } = this;
    if (!pending) return [];
    this.pending = undefined;
    try {
      return errno === 0 ? readReplies(pending.fd) : systemError(errno);
    } catch (error) {
      return error as Error;
    } finally {
      if (!pending.borrowed) closeSync(pending.fd);
    }
  }
}

// `draw`: one picture, or one that follows every change.
import { setTimeout as pause } from 'node:timers/promises';
import { messageOf } from '../../base/error.js';
import type { Lab } from '../net/lab.js';

/** A change is a burst of reports. Drawing each would only keep a core busy. */
const GATHER_MS = 200;

export class Drawing {
  /** The last file drawn, which is the next one's default. */
  path = 'lab.png';
  /** The tree that is drawn, as in `msti2` or `vlan20`. It too stays until another is named. */
  private tree = 'msti0';
  private unwatch: (() => void) | undefined;
  private redrawing: Promise<void> | undefined;
  private stale = false;

  constructor(private readonly lab: Lab) {}

  async once(path = this.path, tree = this.tree): Promise<string> {
    await this.draw(path, tree);
    this.tree = tree;
    return (this.path = path);
  }

  async start(path = this.path, tree = this.tree): Promise<string> {
    const before = this.lab.changedMs;
    await this.once(path, tree);
    await this.stop();
    const changed = (): void => {
      this.stale = true;
      this.redrawing ??= this.redraw(path, tree);
    };
    this.unwatch = this.lab.watch(changed);
    if (this.lab.changedMs !== before) changed();
    return path;
  }

  /** Resolves once the picture shows the last change. */
  async stop(): Promise<void> {
    this.unwatch?.();
    await this.redrawing;
  }

  private async redraw(path: string, tree: string): Promise<void> {
    try {
      while (this.stale) {
        await pause(GATHER_MS);
        this.stale = false;
        await this.draw(path, tree);
      }
    } catch (error) {
      this.unwatch?.();
      this.lab.emit('notice', `drawing has stopped: ${messageOf(error)}`, true);
    }
    this.redrawing = undefined;
  }

  private async draw(path: string, tree: string): Promise<void> {
    const { drawToFile } = await import('../../view/draw/index.js');
    const { parseChoice } = await import('../../view/tree-choice.js');
    const view = this.lab.view();
    await drawToFile(view, path, parseChoice(view.topology, tree));
  }
}

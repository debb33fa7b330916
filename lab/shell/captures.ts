// The captures that are running.
import { resolve } from 'node:path';
import { TreeswitchError } from '../../base/error.js';
import type { Sandbox } from '../net/sandbox.js';
import type { Endpoint } from '../../topology/model.js';

export class Captures {
  /** What each captures and where to, by the file's full path. */
  private readonly running = new Map<string, { place: string; file: string }>();

  constructor(private readonly sandbox: Sandbox) {}

  async start({ node, port }: Endpoint, file: string): Promise<void> {
    const path = resolve(file);
    if (this.running.has(path)) {
      throw new TreeswitchError(
        `a capture is writing ${file} already. Name another file, or use \`capture stop\``,
        'already-exists',
      );
    }
    await this.sandbox.call('startCapture', node, port, path);
    this.running.set(path, { place: `${node}:${port}`, file });
    console.log(`Capturing ${node}:${port} to ${file}, until \`capture stop\`.`);
  }

  list(): void {
    for (const { place, file } of this.running.values()) console.log(`${place} to ${file}`);
    if (this.running.size === 0)
      console.log('No capture is running. Start one with capture <node> <port> <file>.');
  }

  /** Stops the one that writes `only`, or all. */
  async stop(only?: string): Promise<void> {
    if (only !== undefined && !this.running.has(resolve(only))) {
      throw new TreeswitchError(`no capture is writing ${only}. \`capture\` lists them`, 'not-found');
    }
    const faults: string[] = [];
    for (const [path, { file }] of this.running) {
      if (only !== undefined && path !== resolve(only)) continue;
      this.running.delete(path);
      const { frames, fault } = await this.sandbox.call('stopCapture', path);
      console.log(`Wrote ${frames} frame${frames === 1 ? '' : 's'} to ${file}.`);
      if (fault) faults.push(`the capture to ${file} ended early: ${fault}`);
    }
    if (faults.length > 0) throw new TreeswitchError(faults.join('; '), 'resource-exhausted');
  }
}

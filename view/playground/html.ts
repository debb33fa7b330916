// The playground as one file: the page that the build made, with a network put into it.
import { readFile } from 'node:fs/promises';
import { TreeswitchError } from '../../base/error.js';
import { packagePath } from '../../base/package-root.js';
import type { Topology } from '../../topology/model.js';
import { replaceFile } from '../draw/index.js';
import { checkPlayable } from './limits.js';

const SLOT = '<script type="application/json" id="network">';

export interface Embedded {
  readonly topology: Topology;
  readonly seed: number;
}

export async function writePlayground(embedded: Embedded, path: string): Promise<void> {
  checkPlayable(embedded.topology);
  if (!/\.html?$/i.test(path))
    throw new TreeswitchError(`a browser would not open ${path}. End its name in .html`);
  const page = await readFile(packagePath('dist/view/playground/page.html'), 'utf8').catch(
    (cause: unknown) => {
      throw new TreeswitchError('the playground is not built. Run npm run build', 'internal', { cause });
    },
  );
  // With no < in it, no name can end the element.
  const json = JSON.stringify(embedded).replaceAll('<', '\\u003c');
  await replaceFile(
    path,
    page.replace(SLOT, () => SLOT + json),
  );
}

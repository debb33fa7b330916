// A network at one moment as a PNG, SVG or DOT file.
import { randomUUID } from 'node:crypto';
import { rename, rm, writeFile } from 'node:fs/promises';
import { dirname, extname, join } from 'node:path';
import { messageOf, systemCode, TreeswitchError } from '../../base/error.js';
import type { Topology } from '../../topology/model.js';
import type { NetworkView } from '../../topology/network-view.js';
import { chosenView } from '../tree-choice.js';
import type { TreeChoice } from '../web/messages.js';
import { compose } from './compose.js';
import { FONT, toDot } from './dot.js';
import { graphviz } from './graphviz.js';
import { layoutOf } from './layout.js';

const MAX_SWITCHES = 200;
/** Each end of a hub counts as a link. */
const MAX_LINKS = 1000;

const FORMATS: Record<string, (dot: string) => Promise<string | Uint8Array>> = {
  '.png': async (dot) => (await import('./png.js')).toPng(await toSvg(dot)),
  '.svg': toSvg,
  '.dot': (dot) => Promise.resolve(dot),
};

const WRITE_FAILURES: Record<string, string> = {
  ENOENT: 'its folder does not exist',
  ENOTDIR: 'its folder does not exist',
  EISDIR: 'it is a folder',
  EACCES: 'permission is denied',
};

/** Throws if the network is too large for a picture, or if `path` names no format. */
export function checkDrawable({ name, switches, links }: Topology, path?: string): void {
  if (path !== undefined && !FORMATS[extname(path).toLowerCase()]) {
    throw new TreeswitchError(`cannot tell the format of ${path}. End its name in .png, .svg or .dot`);
  }
  const wires = links.reduce((sum, { shared, ends }) => sum + (shared ? ends.length : 1), 0);
  if (switches.length <= MAX_SWITCHES && wires <= MAX_LINKS) return;
  throw new TreeswitchError(
    `${name} has ${switches.length} switches and ${wires} links, and a picture holds at most ` +
      `${MAX_SWITCHES} and ${MAX_LINKS}. Use a smaller network, or read this one as tables`,
    'resource-exhausted',
  );
}

/** The format follows the extension. */
export async function drawToFile(view: NetworkView, path: string, choice: TreeChoice = {}): Promise<void> {
  checkDrawable(view.topology, path);
  const scene = compose(chosenView(view, choice), await layoutOf(view.topology));
  const dot = toDot(scene, `at ${(view.timeMs / 1000).toFixed(1)} s`);
  await replaceFile(path, await FORMATS[extname(path).toLowerCase()]!(dot));
}

/** The file is replaced whole, so a viewer never sees half of one. */
export async function replaceFile(path: string, content: string | Uint8Array): Promise<void> {
  const draft = join(dirname(path), `.treeswitch-${randomUUID()}`);
  try {
    await writeFile(draft, content, { flag: 'wx' });
    await rename(draft, path);
  } catch (cause) {
    await rm(draft, { force: true }).catch(() => undefined);
    const why = WRITE_FAILURES[systemCode(cause) ?? ''] ?? messageOf(cause);
    throw new TreeswitchError(`cannot write ${path}: ${why}. Choose another path`, 'invalid-argument', {
      cause,
    });
  }
}

async function toSvg(dot: string): Promise<string> {
  const svg = (await graphviz()).renderString(dot, { engine: 'nop2', format: 'svg' });
  // Verdana has nearly the same widths, for viewers that lack the font.
  return svg.replaceAll(`font-family="${FONT}"`, `font-family="${FONT},Verdana,sans-serif"`);
}

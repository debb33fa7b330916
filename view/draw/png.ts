// SVG to PNG with a renderer and a font that ship as packages, so that every machine draws the same.
import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { initWasm, Resvg } from '@resvg/resvg-wasm';
import { FONT } from './dot.js';

const ZOOM = 1.5;
/** A larger picture is scaled down to this many, which take 100 MB while it is painted. */
const MAX_PIXELS = 25e6;

let fonts: Promise<Uint8Array[]> | undefined;

async function load(): Promise<Uint8Array[]> {
  const read = (path: string): Promise<Uint8Array> => readFile(createRequire(import.meta.url).resolve(path));
  await initWasm(await read('@resvg/resvg-wasm/index_bg.wasm'));
  return Promise.all(
    ['DejaVuSans', 'DejaVuSans-Bold'].map((face) => read(`dejavu-fonts-ttf/ttf/${face}.ttf`)),
  );
}

export async function toPng(svg: string): Promise<Uint8Array> {
  const font = { fontBuffers: await (fonts ??= load()), defaultFontFamily: FONT };
  const [, width, height] = /<svg width="(\d+)pt" height="(\d+)pt"/.exec(svg)!;
  const pixels = Number(width) * Number(height) * (96 / 72) ** 2;
  const value = Math.min(ZOOM, Math.sqrt(MAX_PIXELS / pixels));
  const renderer = new Resvg(svg, { font, fitTo: { mode: 'zoom', value } });
  const image = renderer.render();
  try {
    return image.asPng();
  } finally {
    // WebAssembly's memory is not collected, and a lab may redraw for hours.
    image.free();
    renderer.free();
  }
}

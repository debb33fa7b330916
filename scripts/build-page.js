// Bundles the web view's page into dist/, so that it loads nothing from the network.
import { copyFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { licencesOf } from './licences.js';

const root = fileURLToPath(new URL('..', import.meta.url));
const source = join(root, 'view/web/page');
const target = join(root, 'dist/view/web/page');

const { metafile } = await build({
  absWorkingDir: root,
  entryPoints: [
    { in: join(source, 'main.ts'), out: 'page' },
    { in: join(source, 'page.css'), out: 'page' },
  ],
  outdir: target,
  bundle: true,
  minify: true,
  format: 'esm',
  target: 'es2022',
  legalComments: 'eof',
  banner: { js: '/*! The licences of the libraries in this file are in licences.txt. */' },
  metafile: true,
  logLevel: 'warning',
});

for (const name of ['index.html', 'icon.svg']) copyFileSync(join(source, name), join(target, name));

writeFileSync(join(target, 'licences.txt'), licencesOf(metafile, root));

// Turns the `dataplane` and `controller` commands into one file each, in place. Loading their libraries
// file by file is most of a start, and a lab starts dozens; a restart must also fit within the lease.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { licencesOf } from './licences.js';

const root = fileURLToPath(new URL('..', import.meta.url));
const outdir = join(root, 'dist/cli/commands');

/**
 * main.js tells our errors by their class, and the package's root is found from one file's own path.
 * @type {import('esbuild').Plugin}
 */
const sharedWithMain = {
  name: 'shared-with-main',
  setup({ onResolve }) {
    onResolve({ filter: /\/(error|package-root)\.js$/ }, ({ path, importer }) =>
      importer.startsWith(join(root, 'dist'))
        ? { path: `../../proto/${path.split('/').at(-1)}`, external: true }
        : undefined,
    );
  },
};

const { metafile } = await build({
  absWorkingDir: root,
  entryPoints: ['dataplane.js', 'controller.js'].map((name) => join(outdir, name)),
  outdir,
  allowOverwrite: true,
  bundle: true,
  minifyWhitespace: true,
  lineLimit: 500,
  legalComments: 'none',
  platform: 'node',
  format: 'esm',
  target: 'node20',
  external: ['commander'],
  plugins: [sharedWithMain],
  banner: {
    js: `/*! The licences of the libraries in this file are in licences.txt. */
import { createRequire as requireFrom } from 'node:module';
const require = requireFrom(import.meta.url), __dirname = '';`,
  },
  metafile: true,
  logLevel: 'warning',
});
writeFileSync(join(outdir, 'licences.txt'), licencesOf(metafile, root));

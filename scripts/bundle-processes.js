// Bundles the `dataplane` and `controller` commands, as the function that cli/run-bundle.ts calls.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { licencesOf } from './licences.js';

const root = fileURLToPath(new URL('..', import.meta.url));

const { metafile } = await build({
  absWorkingDir: root,
  entryPoints: ['dist/cli/processes.js'],
  outfile: 'dist/cli/processes.bundle.js',
  bundle: true,
  minifyWhitespace: true,
  lineLimit: 500,
  legalComments: 'none',
  platform: 'node',
  target: 'node20',
  external: ['*/import-file.js'],
  // The bundle is as deep in the package as each module that finds the package's root from its own URL.
  define: { 'import.meta.url': 'bundleUrl', __dirname: '""' },
  banner: {
    js: '/* The licences of the libraries in this file are in licences.txt. */\n(function (require, bundleUrl) {',
  },
  footer: { js: '})' },
  metafile: true,
  logLevel: 'warning',
});
writeFileSync(join(root, 'dist/cli/licences.txt'), licencesOf(metafile, root));

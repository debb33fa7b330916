// Bundles the web view's page and the playground into dist/, so that neither loads anything from the network.
import { createHash } from 'node:crypto';
import { copyFileSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { licencesOf } from './licences.js';

const root = fileURLToPath(new URL('..', import.meta.url));
const source = join(root, 'view/web/page');

/** @satisfies {import('esbuild').BuildOptions} */
const COMMON = {
  absWorkingDir: root,
  bundle: true,
  minify: true,
  format: 'esm',
  target: 'es2022',
  legalComments: 'eof',
  metafile: true,
  logLevel: 'warning',
};

const GRAPHVIZ_NOTICE = `Viz.js holds Graphviz (Eclipse Public License, source at https://graphviz.org/download/source/)
and Expat (MIT, https://libexpat.github.io), compiled to WebAssembly.`;

/** @param {string} folder */
const entriesIn = (folder) =>
  ['main.ts', 'page.css'].map((name) => ({ in: join(folder, name), out: 'page' }));

async function buildWebView() {
  const target = join(root, 'dist/view/web/page');
  const { metafile } = await build({
    ...COMMON,
    entryPoints: entriesIn(source),
    outdir: target,
    banner: { js: '/*! The licences of the libraries in this file are in licences.txt. */' },
  });
  for (const name of ['index.html', 'icon.svg']) copyFileSync(join(source, name), join(target, name));
  writeFileSync(join(target, 'licences.txt'), licencesOf(metafile, root));
}

/** The web view's HTML, with all that it would fetch put inside it. */
async function buildPlayground() {
  const [folder, target] = [join(root, 'view/playground/page'), join(root, 'dist/view/playground')];
  const { metafile, outputFiles } = await build({
    ...COMMON,
    entryPoints: entriesIn(folder),
    outdir: target,
    write: false,
    charset: 'utf8',
    plugins: [standInForNode(join(folder, '..'))],
  });
  const output = (/** @type {string} */ ending) =>
    outputFiles.find(({ path }) => path.endsWith(ending))?.text ?? '';
  // HTML would read these its own way. They occur only in strings.
  const script = output('.js')
    .replaceAll('<!--', '\\x3c!--')
    .replaceAll('\0', '\\x00')
    .replaceAll('\r', '\\r');
  const digest = createHash('sha256').update(script).digest('base64');
  const policy = `default-src 'none'; script-src 'sha256-${digest}' 'wasm-unsafe-eval'; style-src 'unsafe-inline'; img-src data:`;
  const licences = [readFileSync(join(root, 'LICENSE'), 'utf8'), licencesOf(metafile, root), GRAPHVIZ_NOTICE];
  const page = readFileSync(join(source, 'index.html'), 'utf8')
    .replaceAll('icon.svg', `data:image/svg+xml;base64,${readFileSync(join(source, 'icon.svg'), 'base64')}`)
    .replace('<title>', () => `<meta http-equiv="Content-Security-Policy" content="${policy}" />\n<title>`)
    .replace(/<!--.*-->\s*<link rel="stylesheet".*\s*<script.*/, () => `<style>${output('.css')}</style>`)
    .replace('</body>', () =>
      [
        '<script type="application/json" id="network"></script>',
        `<script type="text/plain" id="licences">\n${licences.join('\n\n')}</script>`,
        `<script type="module">${script}</script>`,
        '</body>',
      ].join('\n'),
    );
  mkdirSync(target, { recursive: true });
  writeFileSync(join(target, 'page.html'), page);
}

/**
 * The stand-in is a CommonJS module, so that a name which it lacks may be imported, as long as it is not used.
 * @param {string} folder
 * @returns {import('esbuild').Plugin}
 */
function standInForNode(folder) {
  const contents = "module.exports = require('./node-stand-ins.ts')";
  return {
    name: 'node',
    setup(bundler) {
      bundler.onResolve({ filter: /^node:/ }, () => ({ path: 'any', namespace: 'node' }));
      bundler.onLoad({ filter: /^/, namespace: 'node' }, () => ({ contents, resolveDir: folder }));
    },
  };
}

await Promise.all([buildWebView(), buildPlayground()]);

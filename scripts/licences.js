import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

/**
 * The licence of every package that went into a bundle.
 * @param {import('esbuild').Metafile} metafile
 * @param {string} root the folder that the metafile's paths start from
 * @returns {string}
 */
export function licencesOf(metafile, root) {
  const bundled = Object.keys(metafile.inputs).flatMap(
    (path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? [],
  );
  const notices = [...new Set(bundled)].sort().map((folder) => {
    const read = (/** @type {string} */ name) => readFileSync(join(root, folder, name), 'utf8');
    const { name, version, license } = JSON.parse(read('package.json'));
    const file = readdirSync(join(root, folder)).find((entry) => /^licen[cs]e/i.test(entry));
    return `${name} ${version}\n\n${file ? read(file) : `Licence: ${license}\n`}`;
  });
  return notices.join('\n\n');
}

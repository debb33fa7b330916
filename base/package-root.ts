import { fileURLToPath } from 'node:url';

/** The path of a file that ships in the package, from its path in the repository. */
export function packagePath(relative: string): string {
  // This file runs from dist/base/.
  return fileURLToPath(new URL(`../../${relative}`, import.meta.url));
}

// `npm start` runs the demo, and `npm start -- <arguments>` any other command.
import { fileURLToPath } from 'node:url';

const main = new URL('../dist/cli/main.js', import.meta.url);
process.argv[1] = fileURLToPath(main);
if (process.argv.length === 2) process.argv.push('demo');
// npm moves to the package's folder, but the user's paths are from where they stood.
process.chdir(process.env.INIT_CWD ?? '.');
await import(main.href);

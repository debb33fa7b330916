// The entry of the bundle that scripts/bundle-processes.js makes and run-bundle.ts runs.
import { runProgram } from './program.js';

runProgram((name) =>
  name === 'dataplane' ? import('./commands/dataplane.js') : import('./commands/controller.js'),
);

// Preloaded by the soak. V8 lets several MB of garbage gather before it collects any, and that would
// look the same as a leak.
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';

const INTERVAL_MS = 40_000;

setInterval(() => {
  setFlagsFromString('--expose-gc');
  runInNewContext('gc')();
}, INTERVAL_MS).unref();

import { availableParallelism } from 'node:os';

export default {
  files: ['test/**/*.test.js', 'examples/**/*.test.js'],
  timeout: '2m',
  // One more file than there are cores, since many tests mostly wait for a protocol's timers.
  concurrency: Math.min(availableParallelism() + 1, 8),
  // Node would parse those certificates at each of the tests' several hundred starts.
  environmentVariables: { NODE_EXTRA_CA_CERTS: '' },
  // Tests enter namespaces and send signals, which threads cannot do.
  workerThreads: false,
};

export default {
  files: ['test/**/*.test.js', 'examples/**/*.test.js'],
  timeout: '2m',
  // Tests enter namespaces and send signals, which threads cannot do.
  workerThreads: false,
};

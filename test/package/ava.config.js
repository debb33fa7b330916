// These install the package from scratch, which is too slow for `npm test`. CI runs them after it.
export default { files: ['**/*.check.js'], timeout: '10m', workerThreads: false };

// What the last release promised, held against today's build. `renew.js` makes the fixtures in released/.
export default {
  files: ['**/*.compat.js'],
  timeout: '2m',
  environmentVariables: { NODE_EXTRA_CA_CERTS: '' },
  workerThreads: false,
};

// `npm run test:long`: the tests that would make `npm test` too slow to run often. CI runs both.
import base from '../ava.config.js';

export default { ...base, files: ['test/**/*.long.js'], timeout: '5m' };

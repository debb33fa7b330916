// `npm run test:long`: the tests that would make `npm test` too slow to run often. CI runs both.
import { availableParallelism } from 'node:os';
import base from '../ava.config.js';

// Many hold real switches to their leases, so each file gets two cores.
const concurrency = Math.min(Math.ceil(availableParallelism() / 2), 8);

export default { ...base, files: ['test/**/*.long.js'], timeout: '5m', concurrency };

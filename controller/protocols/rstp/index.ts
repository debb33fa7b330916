// RSTP: IEEE 802.1D-2004 clause 17. Each state machine has a file, named for its clause, in which
// `next` holds the transitions and `ENTER` what each state does. run.ts runs them.
import type { Protocol } from '../../controller.js';
import { portReceive } from './17.23-port-receive.js';
import { RstpBridge } from './bridge.js';
import { withReflexes } from './reflexes.js';
import { restart } from './restart.js';
import { run } from './run.js';

const RSTP = { name: 'rstp', Tree: RstpBridge, restart, receive: portReceive, run };

const rstp: Protocol = { name: RSTP.name, create: () => withReflexes(RSTP) };
export default rstp;

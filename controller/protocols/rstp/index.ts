// RSTP: IEEE 802.1D-2004 clause 17. Each state machine has a file, named for its clause, in which
// `next` holds the transitions and `ENTER` what each state does. run.ts runs them.
// Their `bridge` is one tree, so MSTP runs the same machines once for each of its trees.
import type { Snapshot } from '../../../proto/model.js';
import type { Protocol } from '../../controller.js';
import { Outbox } from '../common/outbox.js';
import { portReceive } from './17.23-port-receive.js';
import { RstpBridge } from './bridge.js';
import { withReflexes } from './reflexes.js';
import { restart } from './restart.js';
import { run } from './run.js';

const newTree = (snapshot: Snapshot): RstpBridge => new RstpBridge(snapshot.bridge, new Outbox(snapshot));
const RSTP = { name: 'rstp', newTree, restart, receive: portReceive, run };

const rstp: Protocol = { name: RSTP.name, create: () => withReflexes(RSTP) };
export default rstp;

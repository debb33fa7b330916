// MSTP: IEEE 802.1Q clause 13. The state machines are those of rstp/, run once for each tree. Here are the
// two kinds of tree (cist.ts, msti.ts), what binds them (boundary.ts), and the order that they run in (run.ts).
import type { Snapshot } from '../../../proto/model.js';
import type { Protocol } from '../../controller.js';
import { startOnSnapshot } from '../common/start.js';
import { TreeController } from '../ieee/tree-controller.js';
import { MstpBridge } from './bridge.js';
import { restart } from './restart.js';
import { receive, run } from './run.js';

const MSTP = {
  name: 'mstp',
  newTree: (snapshot: Snapshot) => new MstpBridge(snapshot),
  restart,
  receive,
  run,
};

const mstp: Protocol = {
  name: MSTP.name,
  needs: ['instances'],
  create: () => startOnSnapshot((snapshot, nowMs) => new TreeController(MSTP, snapshot, nowMs)),
};
export default mstp;

// STP: IEEE 802.1D-1998 clause 8. bridge.ts and port.ts have the parameters, operation.ts the operation
// of the protocol, and topology-change.ts and transmit.ts the procedures that it calls.
import type { Snapshot } from '../../../proto/model.js';
import type { Protocol } from '../../controller.js';
import { Outbox } from '../common/outbox.js';
import { startOnSnapshot } from '../common/start.js';
import { TreeController } from '../ieee/tree-controller.js';
import { StpBridge } from './bridge.js';
import { receive, run } from './operation.js';
import { restart } from './restart.js';

const newTree = (snapshot: Snapshot): StpBridge => new StpBridge(snapshot.bridge, new Outbox(snapshot));
const STP = { name: 'stp', newTree, restart, receive, run };

const stp: Protocol = {
  name: STP.name,
  create: () => startOnSnapshot((snapshot, nowMs) => new TreeController(STP, snapshot, nowMs)),
};
export default stp;

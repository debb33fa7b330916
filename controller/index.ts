// `treeswitch`: what it takes to write a controller, run it, and talk to a switch.
// The codecs are in `treeswitch/wire`, and the means to test one in `treeswitch/mock` and `treeswitch/sim`.
export type { Controller, ControllerEvent, Forecast, Outlook, Protocol, Step } from './controller.js';
export { loadProtocol } from './load.js';
export { runController, type RunOptions } from './runtime.js';

export { addCost, compareVectors, DEFAULT_COSTS, elect, offerOn, roleOf } from './common/election.js';
export type { Candidate, Election } from './common/election.js';
export { explainRole } from './common/explain.js';
export { Outbox } from './common/outbox.js';
export { type Family, PortGuard } from './common/port-guard.js';

export { localTarget, SwitchClient, type Target } from '../proto/client.js';
export { type ErrorCode, TreeswitchError } from '../proto/error.js';
export type { Log } from '../proto/log.js';
export { remoteTarget, type TlsFiles } from '../proto/tls.js';
export { HEARTBEAT_MS, LEASE_MS } from '../proto/model.js';
export type {
  Bridge,
  Command,
  HeardFrame,
  Port,
  PortRole,
  PortState,
  Root,
  Snapshot,
} from '../proto/model.js';
export type { Change, Counters, Egress, MacEntry, PortStatus, Status, TraceResult } from '../proto/model.js';

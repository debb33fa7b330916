// `treeswitch`: what it takes to write a controller, run it, and talk to a switch.
// The codecs are in `treeswitch/wire`, and the means to test one in `treeswitch/mock` and `treeswitch/sim`.
export type { Controller, ControllerEvent, Forecast, Outlook, Protocol, Step } from './controller.js';
export { type App, type AppEvent, type AppLogic, type AppStep, onTree } from './app.js';
export type { Attachment } from './controller.js';
export type {
  NetworkCommand,
  NetworkController,
  NetworkDefinition,
  NetworkEvent,
  NetworkStep,
} from './network.js';
export { networkProtocol } from './runtime/network-protocol.js';
export { loadProtocol } from './runtime/load.js';
export { runController, type RunOptions } from './runtime/run-controller.js';

export {
  addCost,
  compareVectors,
  DEFAULT_COSTS,
  elect,
  offerOn,
  roleOf,
} from './protocols/common/election.js';
export type { Candidate, Election } from './protocols/common/election.js';
export { explainRole } from './protocols/common/explain.js';
export { Outbox } from './protocols/common/outbox.js';
export { type Family, PortGuard } from './protocols/common/port-guard.js';

export { localTarget, SwitchClient, type Target } from '../rpc/client.js';
export { type ErrorCode, TreeswitchError } from '../base/error.js';
export type { Log } from '../base/log.js';
export { remoteTarget, type TlsFiles } from '../rpc/tls.js';
export { HEARTBEAT_MS, LEASE_MS, portCarries } from '../proto/model.js';
export type { Instance, InstancePort, InstanceRoot, Region } from '../proto/model.js';
export type { Feature, PacketIn, PacketOut, RuleCommand } from '../proto/model.js';
export { type Match, MAX_RULES, type Rule, type RuleAction, type RuleStatus } from '../proto/rules.js';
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

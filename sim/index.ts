// `treeswitch/sim`: networks of the real switch logic, in virtual time.
export type { Description } from '../topology/description.js';
export type { Action, Topology } from '../topology/model.js';
export type { NetworkView } from '../topology/network-view.js';
export type { Violation } from './monitor.js';
export { simulate, type SimulationOptions } from './simulate.js';
export type { Simulation } from './simulation.js';
export type { SimEvent } from './timeline.js';

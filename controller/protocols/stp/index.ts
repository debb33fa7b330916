// STP: IEEE 802.1D-1998 clause 8. bridge.ts has the operation of the protocol, topology-change.ts and
// transmit.ts the procedures that it calls, and port.ts a port's parameters and states.
import { ieeeProtocol } from '../ieee/tree-controller.js';
import { StpBridge } from './bridge.js';

export default ieeeProtocol('stp', StpBridge);

// RSTP: IEEE 802.1D-2004 clause 17. Each state machine has a file, named for its clause, in which
// `next` holds the transitions and `ENTER` what each state does. bridge.ts runs them.
import { ieeeProtocol } from '../ieee/tree-controller.js';
import { RstpBridge } from './bridge.js';
import { foresee } from './forecast.js';

export default ieeeProtocol('rstp', RstpBridge, foresee);

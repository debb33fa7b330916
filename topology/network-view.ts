// A network at one moment, real or simulated. Drawings and the web page show this.
import type { Status } from '../proto/model.js';
import type { Topology } from './model.js';

export interface NetworkView {
  readonly topology: Topology;
  /** Since the network was started. */
  readonly timeMs: number;
  /** By switch name. A switch whose dataplane is not running has no entry. */
  readonly statuses: ReadonlyMap<string, Status>;
  /** The names of the links that are cut. */
  readonly cutLinks: ReadonlySet<string>;
}

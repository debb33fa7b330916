// What a controller leaves in a port's memo for the next one.
import type { Port } from '../../../proto/model.js';

/** `edge`: PSTP opened the port with no hold-down. `speaks-stp`: RSTP has fallen back to STP on it. */
export type Memo = '' | 'edge' | 'speaks-stp';

/** `fabric` has opened the port for hosts. Any other memo of its own names the neighbour's port. */
export const HOSTS_MEMO = 'hosts';

// Never reword these. To controllers and dataplanes that have no memo, they are the state.
export const EDGE_REASON = 'an edge port: no bridge has been heard on it';
export const SPEAKS_STP_SUFFIX = '; it speaks STP, as a neighbour does';

export function hasMemo({ memo, reason }: Port, wanted: Exclude<Memo, ''>): boolean {
  return memo ? memo === wanted : reason.endsWith(wanted === 'edge' ? EDGE_REASON : SPEAKS_STP_SUFFIX);
}

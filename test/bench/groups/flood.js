// Broadcasts into one port of a switch, and out of four.
import { LIKE_FOR_LIKE, SWITCHES } from '../contenders.js';
import { withRow } from '../networks.js';
import { broadcasts, TRAFFIC_NEEDS } from '../traffic.js';

export default {
  columns: SWITCHES,
  ratios: LIKE_FOR_LIKE,
  needs: TRAFFIC_NEEDS,
  figures: {
    offered: ['60-byte broadcasts offered (kpps)', 0],
    delivered: ['delivered on each of four ports (kpps)', 0],
    cpuNs: ['processor time for the four copies (ns)', 0],
  },
  measure: (contender, tools) => withRow(contender, { sparePorts: 3 }, (row) => broadcasts(row, tools)),
};

// Two hosts on a switch of 48 ports, of which the others carry nothing.
import { memoryMb } from '../../e2e/networks.js';
import { LIKE_FOR_LIKE, SWITCHES } from '../contenders.js';
import { withRow } from '../networks.js';
import { PATH_FIGURES, smallFrames, TRAFFIC_NEEDS } from '../traffic.js';

export default {
  columns: SWITCHES,
  ratios: LIKE_FOR_LIKE,
  needs: TRAFFIC_NEEDS,
  figures: { ...PATH_FIGURES, peakMb: ['dataplane after that (MB)', 0] },
  measure: (contender, tools) =>
    withRow(contender, { sparePorts: 46 }, async (row) => {
      const { dataplane } = row.first;
      return { ...(await smallFrames(row, tools)), peakMb: dataplane && memoryMb(dataplane.pid) };
    }),
};

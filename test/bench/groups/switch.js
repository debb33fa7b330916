// Two hosts on one switch.
import { memoryMb } from '../../e2e/networks.js';
import { LIKE_FOR_LIKE, SWITCHES } from '../contenders.js';
import { withRow } from '../networks.js';
import { measurePath, PATH_FIGURES, smallFrames, TRAFFIC_NEEDS } from '../traffic.js';

export default {
  columns: [...SWITCHES, 'veth'],
  ratios: LIKE_FOR_LIKE,
  needs: TRAFFIC_NEEDS,
  figures: {
    ...PATH_FIGURES,
    many: ['delivered with 10,000 addresses (kpps)', 0],
    manyShare: ["the same, as a share of two addresses'", 2],
    peakMb: ['dataplane after all that (MB)', 0],
  },
  measure: (contender, tools) =>
    withRow(contender, {}, async (row) => {
      const path = await measurePath(row, tools);
      if (!row.first) return path;
      const many = (await smallFrames(row, tools, 10_000)).delivered;
      const { dataplane } = row.first;
      return {
        ...path,
        many,
        manyShare: many / path.delivered,
        peakMb: dataplane && memoryMb(dataplane.pid),
      };
    }),
};

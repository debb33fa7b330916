// Two hosts at the ends of a row of four switches, joined by dot1q trunks.
import { LIKE_FOR_LIKE, SWITCHES } from '../contenders.js';
import { withRow } from '../networks.js';
import { measurePath, PATH_FIGURES, TRAFFIC_NEEDS } from '../traffic.js';

export default {
  columns: [...SWITCHES, 'veth'],
  ratios: LIKE_FOR_LIKE,
  needs: TRAFFIC_NEEDS,
  figures: PATH_FIGURES,
  measure: (contender, tools) => withRow(contender, { length: 4 }, (row) => measurePath(row, tools)),
};

// One switch on sockets, with no rules and with 10,000 of four kinds. Every frame is looked up under each kind,
// matches one of 2,500 rules of the last or else none, and goes the normal way.
import { withRow } from '../networks.js';
import { PATH_FIGURES, teachAddresses, TRAFFIC_NEEDS, udpFrames } from '../traffic.js';

const hex = (byte) => byte.toString(16).padStart(2, '0');
const RULES = Array.from({ length: 2500 }, (_, n) => [
  `mac${n} priority=400 src=02:00:01:00:${hex(n >> 8)}:${hex(n & 255)} action=drop`,
  `net${n} priority=300 ip-src=172.${16 + (n >> 8)}.${n & 255}.0/24 action=drop`,
  `port${n} priority=200 proto=tcp dst-port=${n} action=drop`,
  `host${n} ip-dst=10.2.${n >> 8}.${n & 255} action=normal`,
]).flat();

export default {
  columns: ['none', 'rules'],
  titles: { none: 'no rules', rules: '10,000 rules' },
  ratios: [['rules', 'none']],
  needs: TRAFFIC_NEEDS,
  figures: PATH_FIGURES,
  measure: (column, tools) =>
    withRow('sockets', { rules: column === 'rules' ? RULES : [] }, async (row) => {
      await teachAddresses(row, tools);
      return udpFrames(row, tools);
    }),
};

// How long a lab of 30 switches takes from nothing to a settled tree, and whether a lease runs out meanwhile.
import { startLab } from '../../../dist/lab/net/start.js';
import { wrongPings } from '../../../dist/lab/shell/ping-report.js';
import { loadTopology } from '../../../dist/topology/load.js';
import { withProtocol } from '../../../dist/topology/protocol.js';
import { NETWORK } from '../../support/netns.js';

export default {
  columns: ['pstp', 'rstp'],
  needs: NETWORK,
  once: true,
  figures: {
    convergedS: ['30 switches, from nothing to the right tree (s)', 1],
    leaseExpiries: ['leases that ran out', 0],
    wrongPairs: ['pings with the wrong result', 0],
  },
  async measure(protocol) {
    const startMs = performance.now();
    const lab = await startLab(withProtocol(await loadTopology('grid:5x6'), protocol));
    try {
      await lab.wait();
      const convergedS = (performance.now() - startMs) / 1000;
      const wrongPairs = wrongPings(await lab.pingAll()).length;
      const statuses = [...(await lab.freshView()).statuses.values()];
      return {
        convergedS,
        wrongPairs,
        leaseExpiries: statuses.reduce((sum, status) => sum + status.leaseExpiries, 0),
      };
    } finally {
      await lab.close();
    }
  },
};

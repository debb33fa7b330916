// How long a lab of 30 switches takes from nothing to a settled tree, and whether a lease runs out meanwhile.
import { fileURLToPath } from 'node:url';
import { startLab } from '../../dist/lab/net/start.js';
import { wrongPings } from '../../dist/lab/shell/ping-report.js';
import { loadTopology } from '../../dist/topology/load.js';
import { withProtocol } from '../../dist/topology/protocol.js';

/** One row of figures for each protocol. Times count from the start of building the network. */
export default async function labScale({ topology = 'grid:5x6', protocols = ['pstp', 'rstp'] } = {}) {
  const rows = [];
  for (const protocol of protocols) rows.push(await measure(topology, protocol));
  return rows;
}

async function measure(topology, protocol) {
  const startMs = performance.now();
  const seconds = () => Math.round((performance.now() - startMs) / 10) / 100;
  const lab = await startLab(withProtocol(await loadTopology(topology), protocol));
  try {
    const startedS = seconds();
    await lab.wait();
    const convergedS = seconds();
    const wrongPairs = wrongPings(await lab.pingAll()).length;
    const statuses = [...(await lab.freshView()).statuses.values()];
    const leaseExpiries = statuses.reduce((sum, status) => sum + status.leaseExpiries, 0);
    return { topology, protocol, switches: statuses.length, startedS, convergedS, leaseExpiries, wrongPairs };
  } finally {
    await lab.close();
  }
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  console.table(await labScale({ topology: process.argv[2] }));
}

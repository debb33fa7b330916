// Conditions of clause 17, one machine at a time. From outside, other rules can cover for a broken one:
// a whole step blocks the old root port whether or not the new one waited for that.
import test from 'ava';
import { Outbox } from '../../../dist/controller/protocols/common/outbox.js';
import { agreesTo } from '../../../dist/controller/protocols/rstp/17.27-port-information.js';
import { rootPort } from '../../../dist/controller/protocols/rstp/17.29.2-root-port.js';
import { RstpBridge } from '../../../dist/controller/protocols/rstp/bridge.js';
import { MockDataplane } from '../../../dist/sim/mock/index.js';
import { decodeBpdu } from '../../../dist/wire/bpdu.js';
import { agreement, DOWNSTREAM, ME, ROOT } from './neighbours.js';

/** Three ports that no machine has run on. */
function newBridge() {
  const snapshot = new MockDataplane({ ports: 3 }).snapshot();
  const bridge = new RstpBridge(snapshot.bridge, new Outbox(snapshot));
  for (const port of snapshot.ports) bridge.setPort(port, true);
  return bridge;
}

test('17.20.10: a new root port forwards as soon as no other port is a recent root port', (t) => {
  for (const recent of [[1], [3], [1, 3]]) {
    const bridge = newBridge();
    const port = bridge.port(2);
    port.rrWhile.hold();
    port.fdWhile.start(15);
    for (const number of recent) bridge.port(number).rrWhile.start(15);
    for (const number of recent) {
      rootPort(port, bridge);
      t.like(port, { learn: false, forward: false }, `while port ${number} is recent`);
      bridge.port(number).rrWhile.stop();
    }
    rootPort(port, bridge);
    t.true(port.forward);
  }
});

test("17.21.9: an agreement counts only under the port's own root, and from this bridge only at its cost", (t) => {
  const bridge = newBridge();
  const counts = (fields) => agreesTo(bridge.port(1), decodeBpdu(agreement(fields)), bridge);
  t.true(counts({ rootId: ME }));
  t.false(counts({ rootId: ROOT }));
  t.false(counts({ rootId: DOWNSTREAM }));
  t.true(counts({ rootId: ME, bridgeId: ME, rootPathCost: 0 }));
  t.false(counts({ rootId: ME, bridgeId: ME, rootPathCost: 1 }));
});

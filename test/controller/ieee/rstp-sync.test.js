// The handshake's two promises, one machine at a time: a whole step hides the order in which they are kept.
import test from 'ava';
import { Outbox } from '../../../dist/controller/protocols/common/outbox.js';
import { portRoleTransitions } from '../../../dist/controller/protocols/rstp/17.29-port-role-transitions.js';
import { RstpBridge } from '../../../dist/controller/protocols/rstp/bridge.js';
import { MockDataplane } from '../../../dist/sim/mock/index.js';

/** Ports that have been given these roles, and have not yet acted in them. */
function bridgeWith(...roles) {
  const snapshot = new MockDataplane({ ports: roles.length }).snapshot();
  const bridge = new RstpBridge(snapshot.bridge, new Outbox(snapshot));
  for (const port of snapshot.ports) bridge.setPort(port, true);
  for (const port of bridge.ports) {
    port.selectedRole = roles[port.number - 1];
    portRoleTransitions(port, bridge);
  }
  return bridge;
}

for (const role of ['root', 'alternate']) {
  test(`17.20.3: the ${role} port agrees only when every other port has its role and is in step`, (t) => {
    const agrees = (other) => {
      const bridge = bridgeWith(role, 'designated', 'designated');
      Object.assign(bridge.port(3), other);
      portRoleTransitions(bridge.port(1), bridge);
      return bridge.port(1).agree;
    };
    t.deepEqual([{}, { synced: false }, { selectedRole: 'alternate' }].map(agrees), [true, false, false]);
  });
}

test('17.29.2: a new root port waits for the old one, and tells it to block', (t) => {
  const bridge = bridgeWith('root', 'alternate');
  const [old, next] = bridge.ports;
  Object.assign(old, { selectedRole: 'designated', learn: true, forward: true });
  next.selectedRole = 'root';
  for (const port of [next, next]) portRoleTransitions(port, bridge);
  t.like(bridge.ports, [{ reRoot: true }, { forward: false }]);
  portRoleTransitions(old, bridge);
  bridge.nowMs = 1000;
  portRoleTransitions(next, bridge);
  t.false(next.forward, 'it is a recent root port still');
});

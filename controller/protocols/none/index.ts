// No spanning tree: every port forwards. Only for networks that have no loop.
import type { Bridge, Command, Port } from '../../../proto/model.js';
import type { ControllerEvent, Protocol } from '../../controller.js';

function commandsFor(event: ControllerEvent): Command[] {
  switch (event.type) {
    case 'snapshot':
      return [ownRoot(event.snapshot.bridge), ...event.snapshot.ports.flatMap(open)];
    case 'bridge':
      return [ownRoot(event.bridge)];
    case 'port':
      return open(event.port);
    default:
      return [];
  }
}

function ownRoot(bridge: Bridge): Command {
  return { type: 'root', rootId: bridge.id, rootPathCost: 0, rootPort: 0 };
}

function open({ number: port, up }: Port): Command[] {
  if (!up) return [];
  return [
    { type: 'state', port, state: 'forwarding' },
    { type: 'role', port, role: 'designated', reason: 'there is no spanning tree, so every port forwards' },
  ];
}

const none: Protocol = {
  name: 'none',
  create: () => ({ handle: (event) => ({ commands: commandsFor(event) }) }),
};
export default none;

// A controller as a student might write it, with JSON for a wire format, and the mistakes to make in it.
import { BRIDGE_GROUP, decodeEthernet, encodeEthernet } from '../../dist/wire/index.js';

const HELLO_MS = 1000;
const FORGET_MS = 3500;
const MAX_HOPS = 12;

/** It opens its ports at once and never flushes, and publishes neither roles nor root. */
export function student(mistake = '') {
  return { name: 'student', create: () => controller(mistake) };
}

function controller(mistake) {
  const ports = new Map();
  const heard = new Map();
  let bridge;
  let helloMs = 0;

  const compare = (a, b) => {
    const at = a.findIndex((field, index) => field !== b[index]);
    return at < 0 ? 0 : a[at] < b[at] ? -1 : 1;
  };

  function elect(nowMs) {
    const live = [...heard.values()].filter(
      ({ port, atMs }) => ports.has(port) && (mistake === 'never-forgets' || nowMs - atMs < FORGET_MS),
    );
    const paths = live
      .filter(
        ({ vector, hops }) => vector[2] !== bridge.id && (hops < MAX_HOPS || mistake === 'no-hop-limit'),
      )
      .map(({ port, hops, senderCost, vector: [root, cost, sender, senderPort] }) => {
        const own = ports.get(port).cost || (mistake === 'unset-cost-is-free' ? 0 : 19);
        const added = { 'counts-hops': 1, 'sending-cost': senderCost }[mistake] ?? own;
        const order = [
          root,
          mistake === 'costs-as-text' ? String(cost + added) : cost + added,
          mistake === 'no-bridge-tie' ? 0 : sender,
          mistake === 'no-port-tie' ? 0 : senderPort,
          mistake === 'no-own-port-tie' ? port : ports.get(port).id,
        ];
        return { port, hops: hops + 1, order };
      });
    const own = { port: 0, hops: 0, order: [bridge.id, 0] };
    return { live, best: [own, ...paths].sort((a, b) => compare(a.order, b.order))[0] };
  }

  function handle(event, nowMs) {
    if (event.type === 'snapshot') {
      bridge = event.snapshot.bridge;
      if (mistake === 'no-priority') bridge = { ...bridge, id: bridge.address };
      if (mistake === 'no-address') bridge = { ...bridge, id: `${bridge.priority} ${bridge.name}` };
      for (const port of event.snapshot.ports) ports.set(port.number, port);
    } else if (event.type === 'bridge' && mistake !== 'ignores-priority') {
      bridge = event.bridge;
    } else if (event.type === 'port') {
      const known = ports.get(event.port.number);
      if (mistake === 'ignores-link-up' && !event.port.up) ports.delete(event.port.number);
      else if (known && mistake !== 'ignores-cost') ports.set(event.port.number, event.port);
      for (const [key, { port }] of heard) if (port === event.port.number) heard.delete(key);
    } else if (event.type === 'frame') {
      const { source, payload } = decodeEthernet(event.frame);
      const message = JSON.parse(Buffer.from(payload));
      const key = `${event.port} ${source} ${message.vector[3]}`;
      const deaf = mistake === 'ignores-own-frames' && source === bridge.address;
      const worse =
        mistake === 'keeps-the-best' && heard.has(key) && compare(heard.get(key).vector, message.vector) < 0;
      if (worse) heard.get(key).atMs = nowMs;
      else if (!deaf)
        heard.set(key, {
          ...message,
          port: event.port,
          atMs: nowMs,
        });
    }
    const chatty = mistake === 'answers-everything' && event.type === 'frame';
    if (nowMs < helloMs && !chatty) return { commands: [], deadlineMs: helloMs };
    helloMs = nowMs + HELLO_MS;

    const { live, best } = elect(nowMs);
    const commands = [];
    for (const { number: port, id, cost } of ports.values()) {
      const vector = [best.order[0], Number(best.order[1]), bridge.id, id];
      const fields = mistake === 'no-designated-tie' ? vector.slice(0, 2) : vector;
      const designated = live.every((other) => other.port !== port || compare(fields, other.vector) <= 0);
      const open = designated || port === best.port || mistake === 'never-blocks';
      commands.push({ type: 'state', port, state: open ? 'forwarding' : 'blocking' });
      if (!designated && !chatty) continue;
      const payload = Buffer.from(JSON.stringify({ vector, hops: best.hops, senderCost: cost }));
      const destination = mistake === 'wrong-address' ? '03:00:00:00:00:01' : BRIDGE_GROUP;
      commands.push({
        type: 'send',
        port,
        frame: encodeEthernet({ destination, source: bridge.address, type: 0x88b6, payload }),
      });
    }
    return { commands, deadlineMs: helloMs };
  }

  return { handle };
}

export default student();

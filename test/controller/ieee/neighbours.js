// Scripted neighbours for a bridge on the mock dataplane.
import { MockDataplane } from '../../../dist/sim/mock/index.js';
import { encodeBpdu } from '../../../dist/wire/index.js';

export const ROOT = '1000.02000000000a';
export const UPSTREAM = '2000.02000000000b';
/** The mock's own ID. */
export const ME = '8000.020000000001';
export const DOWNSTREAM = '9000.02000000000c';

const TIMES = { messageAgeS: 0, maxAgeS: 20, helloS: 2, forwardDelayS: 15 };

/** A frame from `bridgeId`, by default the root's own word. Takes fields of the vector, the times and the flags. */
function frame(
  kind,
  { rootId = ROOT, rootPathCost = 0, bridgeId = rootId, portId = 0x8001, times, ...flags },
) {
  const source = bridgeId.slice(5).match(/../g).join(':');
  const vector = { rootId, rootPathCost, bridgeId, portId };
  return encodeBpdu(source, { kind, vector, times: { ...TIMES, ...times }, ...flags });
}

export const config = (fields = {}) => frame('config', fields);
export const rst = (fields = {}) => frame('rst', { role: 'designated', ...fields });
export const tcn = () => encodeBpdu('02:00:00:00:00:0c', { kind: 'tcn' });
export const agreement = (fields) =>
  rst({ role: 'root', agreement: true, bridgeId: DOWNSTREAM, rootPathCost: 900_000, ...fields });

export const start = (protocol, options) => new MockDataplane(options).attach(protocol);

/** Lets time pass while each port in `{ port: frame }` hears its frame every 2 s, the first at once. */
export function listen(mock, seconds, frames) {
  for (let left = seconds; left > 0; left -= 2) {
    for (const [port, heard] of Object.entries(frames)) mock.receive(Number(port), heard);
    mock.advance(Math.min(left, 2) * 1000);
  }
}

export const standing = (mock) => mock.ports.map(({ role, state }) => `${role} ${state}`);
export const messages = (mock, port) => mock.sent(port).map(({ message }) => message);
export const sentAt = (mock, port) => mock.sent(port).map(({ atMs }) => atMs);
export const commandsOf = (mock, type) => mock.commands.filter((command) => command.type === type);
export const statesOf = (mock, number) =>
  commandsOf(mock, 'state').flatMap(({ port, state, atMs }) => (port === number ? [[atMs, state]] : []));

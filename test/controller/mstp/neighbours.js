// Scripted MSTP neighbours for a bridge on the mock dataplane, which has VLAN 10 in instance 1 and 20 in instance 2.
import mstp from '../../../dist/controller/protocols/mstp/index.js';
import { decodeMstBpdu, encodeMstBpdu } from '../../../dist/wire/index.js';
import { ROOT, start } from '../ieee/neighbours.js';

export const REGION = { format: 0, name: 'lab', revision: 0, digest: '9357ebb7a8d74dd5fef4f2bab50531aa' };
const TIMES = { messageAgeS: 0, maxAgeS: 20, helloS: 2, forwardDelayS: 15 };

export const startBridge = (options) => start(mstp, { region: 'region=lab msti1=10 msti2=20', ...options });

/** An instance's message, by default from its root, whose address ends in `owner`. */
export const msti = (instance, { owner = '0a', priority = 0x1000, ...fields } = {}) => ({
  regionalRootId: `${(priority + instance).toString(16).padStart(4, '0')}.0200000000${owner}`,
  ...{ internalCost: 0, bridgePriority: priority, portPriority: 128, remainingHops: 20 },
  ...{ role: 'designated', agreement: true, ...fields },
});

/** By default the root's own word, from inside the region. `from` is the sender, and `exit` its regional root. */
export function mst(fields = {}) {
  const { rootId = ROOT, rootPathCost = 0, from = rootId, exit = from, internalCost = 0, ...rest } = fields;
  const { remainingHops = 20, region, instances = [msti(1), msti(2)], ...flags } = rest;
  return encodeMstBpdu(from.slice(5).match(/../g).join(':'), {
    ...{ kind: 'rst', role: 'designated', times: TIMES, ...flags },
    vector: { rootId, rootPathCost, bridgeId: exit, portId: 0x8001 },
    mst: { region: { ...REGION, ...region }, internalCost, bridgeId: from, remainingHops, instances },
  });
}

export const lastSent = (mock, port) => decodeMstBpdu(mock.sent(port).at(-1).frame);

export const standingIn = (mock, instance) =>
  mock.ports.map(({ instances }) => instances[instance - 1]).map(({ role, state }) => `${role} ${state}`);

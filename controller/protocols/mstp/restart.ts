// Starting from a snapshot: each tree restarts as RSTP does, from its own part of the last BPDUs.
import { LEASE_MS } from '../../../proto/model.js';
import type { HeardBpdu, RestartInfo } from '../ieee/restart.js';
import { restart as restartTree } from '../rstp/restart.js';
import { holdOnSharedLink, isInternal } from './boundary.js';
import type { MstpBridge } from './bridge.js';
import type { Msti } from './msti.js';

export function restart(bridge: MstpBridge, { root, heard }: RestartInfo): void {
  const regional = root && bridge.formerRoots.get(0);
  if (regional) {
    bridge.election = {
      ...bridge.election,
      regionalRootId: regional.rootId,
      internalCost: regional.rootPathCost,
    };
  }
  for (const { port, bpdu, ageMs } of heard)
    bridge.port(port)?.noteSender(bpdu, bridge.region, bridge.nowMs - ageMs);
  restartTree(bridge, { root, heard });
  for (const msti of bridge.mstis) {
    msti.nowMs = bridge.nowMs;
    const messages = heard.flatMap((entry) => messageFor(msti, entry));
    restartTree(msti, { root: root && bridge.formerRoots.get(msti.instance), heard: messages });
    for (const port of msti.ports) if (!port.forward && port.cist.rcvdInternal) holdOnSharedLink(port, msti);
  }
}

function messageFor(msti: Msti, entry: HeardBpdu): HeardBpdu[] {
  const { bpdu, ageMs } = entry;
  const port = msti.port(entry.port);
  if (!port) return [];
  if (!isInternal(bpdu)) {
    port.rcvdTc ||= ageMs <= LEASE_MS && (bpdu.kind === 'tcn' || bpdu.topologyChange);
    return [];
  }
  const message = msti.read(port, bpdu);
  return message ? [{ ...entry, bpdu: message }] : [];
}

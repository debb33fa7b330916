// One PSTP bridge on the mock dataplane, among scripted neighbours. Bridge N has priority N.
import { MockDataplane } from '../../../dist/sim/mock/index.js';
import pstp from '../../../dist/controller/protocols/pstp/index.js';
import { bridgeIdOf, encodeBpdu, encodeHpdu, encodePpdu } from '../../../dist/wire/index.js';

export const MAX_COST = 0xffffffff;
export const NO_ROOT = 'ffff.ffffffffffff';
export const SHARED = { pointToPoint: false };
export const ACCESS = { adminEdge: true };

export const addressOf = (bridge) => `02:00:00:00:00:${bridge.toString(16).padStart(2, '0')}`;
export const idOf = (bridge) => bridgeIdOf(bridge, addressOf(bridge));
export const hpdu = (bridge) => encodeHpdu(addressOf(bridge));

function vectorOf(root, rootPathCost, bridge, port = 1) {
  const rootId = typeof root === 'string' ? root : idOf(root);
  return { rootId, rootPathCost, bridgeId: idOf(bridge), portId: 0x8000 + port };
}

/** `root` is a bridge's number or a whole ID. */
export function ppdu(root, cost, bridge, port) {
  return encodePpdu(addressOf(bridge), { sequence: 0, vector: vectorOf(root, cost, bridge, port) });
}

export const tcn = (bridge) => ppdu(NO_ROOT, MAX_COST, bridge);

export function ieeeBpdu(bridge) {
  return encodeBpdu(addressOf(bridge), {
    kind: 'config',
    vector: vectorOf(bridge, 0, bridge),
    times: { messageAgeS: 0, maxAgeS: 20, helloS: 2, forwardDelayS: 15 },
    topologyChange: false,
    topologyChangeAck: false,
  });
}

/** Bridge 50 unless told otherwise. */
export class Bench extends MockDataplane {
  #scripts = new Map();

  constructor(ports, bridge = 50) {
    super({ priority: bridge, address: addressOf(bridge), ports });
    this.attach(pstp);
  }

  /** These frames arrive on the port now, and at every whole second from now on, in place of any others. */
  hears(port, ...frames) {
    this.#scripts.set(port, frames);
    for (const frame of frames) this.receive(port, frame);
    return this;
  }

  run(ms) {
    const endMs = this.nowMs + ms;
    while (this.nowMs < endMs) {
      this.advance(Math.min(endMs - this.nowMs, 1000 - (this.nowMs % 1000)));
      if (this.nowMs % 1000 === 0) for (const [port, frames] of this.#scripts) this.hears(port, ...frames);
    }
    return this;
  }

  /** Kills the controller and starts another after a while. */
  restart(afterMs) {
    this.detach();
    this.run(afterMs).clear();
    return this.attach(pstp);
  }

  /** As in `root forwarding`, for each port. */
  get summary() {
    return this.ports.map(({ role, state, problem }) => `${role} ${state} ${problem}`.trim());
  }

  get flushed() {
    return [...new Set(this.commands.filter(({ type }) => type === 'flush').map(({ port }) => port))];
  }

  /** As in `blocking at 10000`, since the last `clear`. */
  stateChanges(number) {
    const changes = this.commands.filter(({ type, port }) => type === 'state' && port === number);
    return changes.map(({ state, atMs }) => `${state} at ${atMs}`);
  }

  ppdus(port) {
    const frames = this.sent(port).filter(({ message }) => message.kind === 'ppdu');
    return frames.map(({ atMs, message }) => ({ atMs, sequence: message.sequence, ...message.vector }));
  }
}

/** At 10 s: root 1 behind port 1, an alternate through bridge 20 on port 2, bridge 90 below port 3, a host on port 4. */
export function settled() {
  const bench = new Bench([{}, {}, {}, ACCESS]);
  bench
    .hears(1, hpdu(1), ppdu(1, 0, 1))
    .hears(2, hpdu(20), ppdu(1, 19, 20))
    .hears(3, hpdu(90));
  bench.run(10_000).clear();
  return bench;
}

export const SETTLED = [
  'root forwarding',
  'alternate blocking',
  'designated forwarding',
  'designated forwarding',
];

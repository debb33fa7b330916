import type { MacEntry, PortStatus, Status } from '../../proto/model.js';
import { write16, write32 } from '../../wire/bytes.js';
import { isToBridgeGroup, readMac } from '../../wire/ethernet.js';
import { formatVlans } from '../config/vlan-list.js';
import type { Learned } from './mac-table.js';
import { ruleStatusesOf } from './rules/report.js';
import type { SwitchCore } from './switch-core.js';
import type { SwitchPort } from './switch-port.js';

/** A copy of all that readers may know of a switch. */
export function statusOf(core: SwitchCore, withMacTable: boolean, maxRules = 0): Status {
  const { bridge, control } = core;
  return {
    bridge,
    protocol: control.protocol || bridge.protocol,
    app: control.app,
    controllerAttached: control.attached,
    leaseExpiries: control.leaseExpiries,
    root: control.root,
    ...control.describeInstanceRoots(),
    ports: core.ports.map((port) => portStatusOf(port, core.nowMs)),
    macTable: withMacTable ? [...macEntriesOf(core)].filter((entry) => entry !== undefined) : [],
    macCount: core.table.size,
    ruleCount: core.rules.size,
    rules: [...ruleStatusesOf(core, maxRules)],
    reflexesArmed: control.reflexes.armed,
    reflexesFired: control.reflexes.fired,
  };
}

// Spreading the port into a new object would take several times as long.
function portStatusOf(port: SwitchPort, nowMs: number): PortStatus {
  return Object.assign(port.describe(), {
    enabled: port.enabled,
    trunk: port.config.trunk,
    untaggedVlan: port.config.untaggedVlan,
    vlans: formatVlans(port.config.vlans),
    counters: { ...port.counters },
    drops: { ...port.drops },
    lastBpdu: port.heard.list(port.number, nowMs).findLast(({ frame }) => isToBridgeGroup(frame)),
  });
}

/** The MAC table as it is now, to be read at leisure. Undefined stands for a step of the sorting. */
export function macEntriesOf(core: SwitchCore): Iterable<MacEntry | undefined> {
  const learned = core.table.entries(core.nowMs);
  const names = new Map(core.ports.map(({ number, config }) => [number, config.name]));
  const address = new Uint8Array(6);
  const describe = ({ high, low, port, ageMs }: Learned): MacEntry => {
    write16(address, 0, high);
    write32(address, 2, low);
    return { vlan: high >> 16, mac: readMac(address, 0), port: names.get(port)!, ageMs };
  };
  return (function* () {
    for (const entry of learned) yield entry && describe(entry);
  })();
}

import type { MacEntry, PortStatus, Status } from '../../proto/model.js';
import { write16, write32 } from '../../wire/bytes.js';
import { isToBridgeGroup, readMac } from '../../wire/ethernet.js';
import { formatVlans } from '../config/vlan-list.js';
import type { SwitchCore } from './switch-core.js';
import type { SwitchPort } from './switch-port.js';

/** A copy of all that readers may know of a switch. */
export function statusOf(core: SwitchCore, withMacTable: boolean): Status {
  const { bridge, control } = core;
  return {
    bridge,
    protocol: control.protocol || bridge.protocol,
    controllerAttached: control.attached,
    leaseExpiries: control.leaseExpiries,
    root: control.root,
    ports: core.ports.map((port) => portStatusOf(port, core.nowMs)),
    macTable: withMacTable ? macTableOf(core) : [],
    macCount: core.table.size,
    reflexesArmed: control.reflexes.armed,
    reflexesFired: control.reflexes.fired,
  };
}

function portStatusOf(port: SwitchPort, nowMs: number): PortStatus {
  return {
    ...port.describe(),
    enabled: port.enabled,
    trunk: port.config.trunk,
    untaggedVlan: port.config.untaggedVlan,
    vlans: formatVlans(port.config.vlans),
    counters: { ...port.counters },
    drops: { ...port.drops },
    lastBpdu: port.heard.list(port.number, nowMs).findLast(({ frame }) => isToBridgeGroup(frame)),
  };
}

function macTableOf(core: SwitchCore): MacEntry[] {
  const address = new Uint8Array(6);
  const entries = Array.from(core.table.entries(core.nowMs), ({ high, low, port, ageMs }) => {
    write16(address, 0, high);
    write32(address, 2, low);
    return { vlan: high >> 16, mac: readMac(address, 0), port: core.port(port)!.config.name, ageMs };
  });
  return entries.sort((a, b) => a.vlan - b.vlan || (a.mac < b.mac ? -1 : 1));
}

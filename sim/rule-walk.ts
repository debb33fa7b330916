// Where a frame would go next, by the switches' own forwarding decision. Nothing is sent, learned or counted.
import { carriesVlan } from '../dataplane/config/config.js';
import type { DropReason } from '../dataplane/core/drops.js';
import type { RuleEntry } from '../dataplane/core/rules/rule-entry.js';
import type { SwitchPort } from '../dataplane/core/switch-port.js';
import { retag, TAG_BYTES } from '../wire/tag.js';
import type { NetInterface } from './medium.js';
import { SwitchInterface } from './switch-node.js';

/** A frame that leaves by a port. `tag` is its four bytes of tag there, or 0. */
export interface Departure {
  readonly iface: SwitchInterface;
  readonly tag: number;
}

export interface Decision {
  /** Under a `spread`, every port that some flow would take. Else one for each copy. */
  readonly departures: readonly Departure[];
  readonly rule: RuleEntry | undefined;
  readonly dropReason: DropReason | undefined;
  readonly toController: boolean;
}

/** What a running switch does with the untagged `frame`, when that arrives with `tag`. */
export function decide({ owner, number }: SwitchInterface, frame: Uint8Array, tag: number): Decision {
  const core = owner.core!;
  const ingress = core.port(number)!;
  const bytes = tag === 0 ? frame : retag(frame, 0, tag);
  const verdict = core.forwarder.decide(ingress, bytes, 0, frame.length + (tag === 0 ? 0 : TAG_BYTES));
  const { rule, vlan, dropReason, action } = verdict;
  const isLive = (port: SwitchPort): boolean =>
    port !== ingress &&
    carriesVlan(port.config, vlan) &&
    (port.stateIn(vlan) === 'forwarding' || (port.rulesOnly && rule!.owner === 'controller'));
  const ports =
    rule?.rule.action === 'spread' && !dropReason
      ? rule.rule.ports!.flatMap((each) => core.port(each) ?? []).filter(isLive)
      : verdict.egress.slice(0, verdict.egressCount);
  const departures = ports.map((port) => ({
    iface: owner.interfaces[port.number - 1]!,
    tag: core.forwarder.tagOn(port),
  }));
  return { departures, rule, dropReason, toController: action === 'packet-in' };
}

/** The hosts and running switches that hear what an interface sends. */
export function hearers(from: SwitchInterface): NetInterface[] {
  const { medium, muted } = from;
  if (muted || !medium.hasCarrier || medium.spec.loss >= 1) return [];
  return medium.interfaces.filter((iface) => iface !== from && (!isSwitchPort(iface) || iface.owner.core));
}

export function isSwitchPort(iface: NetInterface): iface is SwitchInterface {
  return iface instanceof SwitchInterface;
}

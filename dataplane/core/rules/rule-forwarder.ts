// The forwarding decision with rules: which one a frame matches, and where its action sends the frame.
import { read16 } from '../../../wire/bytes.js';
import { DESTINATION, ETHER_TYPE, isReservedMac, SOURCE } from '../../../wire/ethernet.js';
import { isHpdu } from '../../../wire/hpdu.js';
import { extensionOf, isTpid, type TagStyle } from '../../../wire/tag.js';
import { carriesVlan } from '../../config/config.js';
import type { DropReason } from '../drops.js';
import { Forwarder, type Verdict } from '../forwarding.js';
import type { MacTable } from '../mac-table.js';
import type { SwitchPort } from '../switch-port.js';
import type { Search } from './classifier.js';
import { FlowKey, mix } from './flow-key.js';
import type { RuleEntry } from './rule-entry.js';
import type { RuleTable } from './rule-table.js';

export class RuleForwarder extends Forwarder {
  private readonly search: Search = { key: new FlowKey(), best: undefined, rank: 0, payloadRank: 0 };
  /** Switches must hash differently, or the flows that one sent here would all leave by one port. */
  private readonly seed: number;

  constructor(
    style: TagStyle,
    ports: readonly (SwitchPort | undefined)[],
    table: MacTable,
    private readonly rules: RuleTable,
    address: string,
  ) {
    super(style, ports, table);
    this.seed = address.split(':').reduce((hash, byte) => mix(hash, parseInt(byte, 16)), 0);
  }

  /** Decides on an untagged frame from the controller: out of `egress`, or the normal way from `ingress`. */
  decidePacketOut(
    frame: Uint8Array,
    vlan: number,
    ingress: SwitchPort | undefined,
    egress: SwitchPort | undefined,
  ): Verdict {
    const { verdict } = this;
    verdict.reset(frame.length);
    verdict.vlan = vlan;
    verdict.tagBytes = 0;
    verdict.tci = this.style === 'poli' ? (extensionOf(frame, SOURCE) << 12) | vlan : vlan;
    let reason: DropReason | undefined;
    if (isTpid(read16(frame, ETHER_TYPE))) reason = 'double-tag';
    else if (isReservedMac(frame, DESTINATION) || isHpdu(frame)) reason = 'bad-packet-out';
    else if (ingress && !carriesVlan(ingress.config, vlan)) reason = 'vlan-not-allowed';
    else if (!egress) reason = super.relay(ingress!, frame, 0);
    else if (ingress && ingress.stateIn(vlan) !== 'forwarding' && !ingress.rulesOnly)
      reason = 'ingress-blocked';
    else reason = this.refusalOf(egress, ingress, true) ?? this.deliver(egress, frame, 0);
    if (reason !== undefined) verdict.drop(reason);
    return verdict;
  }

  protected override relay(ingress: SwitchPort, bytes: Uint8Array, at: number): DropReason | undefined {
    if (this.rules.size === 0 || (ingress.stateIn(this.verdict.vlan) !== 'forwarding' && !ingress.rulesOnly))
      return super.relay(ingress, bytes, at);
    const { search, verdict } = this;
    search.key.readEthernet(ingress.number, verdict.vlan, bytes, at, verdict.length, verdict.tagBytes);
    this.rules.search(search);
    const entry = (verdict.rule = search.best);
    verdict.readPayload = search.payloadRank > 0 && search.payloadRank >= search.rank;
    if (entry === undefined) return super.relay(ingress, bytes, at);

    const { action, ports } = entry.rule;
    if (action === 'drop') return 'rule';
    const steers = action === 'output' || action === 'spread';
    if (ingress.rulesOnly && !(steers && entry.owner === 'controller')) return 'rules-only';
    if (steers) return this.steer(entry, ingress, bytes, at);
    if (action === 'controller') {
      verdict.action = 'packet-in';
      return undefined;
    }
    const reason = super.relay(ingress, bytes, at);
    return action === 'mirror' ? this.mirror(this.ports[ports![0]!], ingress, reason) : reason;
  }

  /** Each flow takes the live port that scores highest for it, so a port that fails moves only its own flows. */
  private steer(
    { rule, owner }: RuleEntry,
    ingress: SwitchPort,
    bytes: Uint8Array,
    at: number,
  ): DropReason | undefined {
    const { key } = this.search;
    let refusal: DropReason | undefined;
    let chosen: SwitchPort | undefined;
    let flow: number | undefined;
    for (const number of rule.ports!) {
      const port = this.ports[number];
      refusal = this.refusalOf(port, ingress, owner === 'controller');
      if (refusal !== undefined) continue;
      if (chosen) flow ??= key.flowHash(this.seed);
      if (!chosen || mix(flow!, number) > mix(flow!, chosen.number)) chosen = port;
    }
    if (flow !== undefined && key.isIp) this.verdict.readPayload = true;
    if (chosen) return this.deliver(chosen, bytes, at);
    return rule.ports!.length === 1 ? refusal : 'no-egress';
  }

  /** Adds a copy to the normal verdict, unless that port has one already. */
  private mirror(
    port: SwitchPort | undefined,
    ingress: SwitchPort,
    reason: DropReason | undefined,
  ): DropReason | undefined {
    const { verdict } = this;
    if (this.refusalOf(port, ingress, false) !== undefined) return reason;
    if (reason !== undefined) verdict.action = 'forward';
    else if (verdict.action === 'flood' || verdict.egress[0] === port) return undefined;
    verdict.egress[verdict.egressCount++] = port!;
    return undefined;
  }

  /** Why a rule cannot send the frame out of `port`, if it cannot. */
  private refusalOf(
    port: SwitchPort | undefined,
    ingress: SwitchPort | undefined,
    mayUseRulesOnly: boolean,
  ): DropReason | undefined {
    if (port === undefined) return 'egress-blocked';
    if (port === ingress) return 'same-port';
    if (port.stateIn(this.verdict.vlan) !== 'forwarding' && !(mayUseRulesOnly && port.rulesOnly))
      return 'egress-blocked';
    return carriesVlan(port.config, this.verdict.vlan) ? undefined : 'egress-vlan';
  }
}

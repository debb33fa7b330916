// The forwarding decision. A frame's header and port go in; egress ports or a drop reason come out.
// It changes nothing, so the sockets, the simulator and `trace` all share it.
import { read16, read32 } from '../../wire/bytes.js';
import { DESTINATION, ETHER_TYPE, HEADER_BYTES, isReservedMac, SOURCE } from '../../wire/ethernet.js';
import { isHpdu } from '../../wire/hpdu.js';
import { extensionOf, isTpid, TAG_BYTES, type TagStyle, tpidOf, VID_MASK } from '../../wire/tag.js';
import { carriesVlan } from '../config/config.js';
import type { DropReason } from './drops.js';
import type { MacTable } from './mac-table.js';
import type { RuleEntry } from './rules/rule-entry.js';
import type { SwitchPort } from './switch-port.js';

/** The decision on one frame. One object is filled again for every frame, so read it at once. */
export class Verdict {
  action: 'forward' | 'flood' | 'control' | 'packet-in' | 'drop' = 'drop';
  dropReason: DropReason | undefined = undefined;
  length = 0;
  /** 0 if the frame was refused before it had one. */
  vlan = 0;
  /** The TCI that it carries on trunks. */
  tci = 0;
  /** How many bytes of tag it came with. */
  tagBytes = 0;
  /** The first `egressCount` are where it goes. */
  readonly egress: SwitchPort[] = [];
  egressCount = 0;
  /** The rule that it matched. */
  rule: RuleEntry | undefined = undefined;
  /** Another frame with the same Ethernet header might fare differently. */
  readPayload = false;

  /** Starts on a frame of `length` bytes. */
  reset(length: number): void {
    this.length = length;
    this.vlan = this.egressCount = 0;
    this.dropReason = this.rule = undefined;
    this.readPayload = false;
  }

  drop(reason: DropReason): void {
    this.action = 'drop';
    this.dropReason = reason;
    this.egressCount = 0;
  }
}

export class Forwarder {
  protected readonly verdict = new Verdict();
  private readonly tpid: number;

  /** `ports` is indexed by port number. */
  constructor(
    protected readonly style: TagStyle,
    protected readonly ports: readonly (SwitchPort | undefined)[],
    private readonly table: MacTable,
  ) {
    this.tpid = tpidOf(style);
  }

  /** Decides on the frame of `length` bytes at `at`. */
  decide(ingress: SwitchPort, bytes: Uint8Array, at: number, length: number): Verdict {
    const { verdict } = this;
    verdict.reset(length);
    const reason = this.route(ingress, bytes, at, length);
    if (reason !== undefined) verdict.drop(reason);
    return verdict;
  }

  /** The four bytes of tag that the frame just decided on has on `egress`, or 0 for none. */
  tagOn(egress: SwitchPort): number {
    const { vlan, tci } = this.verdict;
    return egress.config.untaggedVlan === vlan ? 0 : (this.tpid << 16) | tci;
  }

  private route(ingress: SwitchPort, bytes: Uint8Array, at: number, length: number): DropReason | undefined {
    if (!ingress.up) return 'port-down';
    if (length < HEADER_BYTES) return 'runt';
    const toGroup = (bytes[at + DESTINATION]! & 1) === 1;
    if (toGroup && (isReservedMac(bytes, at + DESTINATION) || isHpdu(bytes, at, length))) {
      this.verdict.action = 'control';
      return undefined;
    }
    return this.classify(ingress, bytes, at, length) ?? this.relay(ingress, bytes, at);
  }

  /** The normal way of a data frame that has its VLAN. */
  protected relay(ingress: SwitchPort, bytes: Uint8Array, at: number): DropReason | undefined {
    if (ingress.stateIn(this.verdict.vlan) !== 'forwarding')
      return ingress.rulesOnly ? 'rules-only' : 'ingress-blocked';
    const egress = (bytes[at + DESTINATION]! & 1) === 1 ? undefined : this.locate(ingress, bytes, at);
    return egress ? this.unicast(ingress, egress, bytes, at) : this.flood(ingress);
  }

  /** Puts the frame in a VLAN, or says why it belongs in none. */
  private classify(
    { config }: SwitchPort,
    bytes: Uint8Array,
    at: number,
    length: number,
  ): DropReason | undefined {
    const { verdict } = this;
    const type = read16(bytes, at + ETHER_TYPE);
    let tci = 0;
    verdict.tagBytes = 0;
    if (isTpid(type)) {
      if (length < HEADER_BYTES + TAG_BYTES) return 'runt';
      tci = read16(bytes, at + ETHER_TYPE + 2);
      if (!config.trunk && (tci & VID_MASK) !== 0) return 'tagged-on-access';
      if (config.trunk && type !== this.tpid) return 'wrong-tag-style';
      // The inner tag would surface on an untagged port, and pick the frame's VLAN in the next switch.
      if (isTpid(read16(bytes, at + ETHER_TYPE + TAG_BYTES))) return 'double-tag';
      verdict.tagBytes = TAG_BYTES;
    }

    const taggedVlan = tci & VID_MASK;
    const vlan = taggedVlan || config.untaggedVlan;
    if (vlan === 0) return 'untagged-on-trunk';
    if (taggedVlan !== 0 && !carriesVlan(config, vlan)) return 'vlan-not-allowed';

    let top = type === this.tpid && this.style !== 'poli-plain' ? tci >> 12 : 0;
    if (this.style === 'poli' && taggedVlan === 0) top = extensionOf(bytes, at + SOURCE);
    verdict.vlan = vlan;
    verdict.tci = (top << 12) | vlan;
    return undefined;
  }

  /** The destination's port, counting what this very frame is about to teach. */
  private locate(ingress: SwitchPort, bytes: Uint8Array, at: number): SwitchPort | undefined {
    const high = read16(bytes, at + DESTINATION);
    const low = read32(bytes, at + DESTINATION + 2);
    if (low === read32(bytes, at + SOURCE + 2) && high === read16(bytes, at + SOURCE)) return ingress;
    return this.ports[this.table.lookup((this.verdict.vlan << 16) | high, low)];
  }

  private unicast(
    ingress: SwitchPort,
    egress: SwitchPort,
    bytes: Uint8Array,
    at: number,
  ): DropReason | undefined {
    if (egress === ingress) return 'same-port';
    return egress.stateIn(this.verdict.vlan) === 'forwarding'
      ? this.deliver(egress, bytes, at)
      : 'egress-blocked';
  }

  /** Sends the frame out of one port that is open to it. */
  protected deliver(egress: SwitchPort, bytes: Uint8Array, at: number): DropReason | undefined {
    const { verdict } = this;
    if (
      this.style === 'poli' &&
      (bytes[at + DESTINATION]! & 1) === 0 &&
      !egress.config.trunk &&
      verdict.tci >> 12 !== extensionOf(bytes, at + DESTINATION)
    ) {
      return 'poli-extension';
    }
    verdict.action = 'forward';
    verdict.egress[verdict.egressCount++] = egress;
    return undefined;
  }

  private flood(ingress: SwitchPort): DropReason | undefined {
    const { verdict } = this;
    for (const port of this.ports) {
      if (
        port !== ingress &&
        port?.stateIn(verdict.vlan) === 'forwarding' &&
        carriesVlan(port.config, verdict.vlan)
      ) {
        verdict.egress[verdict.egressCount++] = port;
      }
    }
    verdict.action = 'flood';
    return verdict.egressCount === 0 ? 'no-egress' : undefined;
  }
}

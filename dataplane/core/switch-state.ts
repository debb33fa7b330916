// What a switch holds. Frames and a controller's commands both act on this.
import { TreeswitchError } from '../../base/error.js';
import { quote } from '../../base/text-file.js';
import type { Bridge, Command } from '../../proto/model.js';
import { mapPorts, type Rule } from '../../proto/rules.js';
import { read16, read32 } from '../../wire/bytes.js';
import { SOURCE } from '../../wire/ethernet.js';
import { retag } from '../../wire/tag.js';
import { bridgeIdOf } from '../../wire/vector.js';
import type { SwitchConfig } from '../config/config.js';
import { describeRegion } from '../config/region.js';
import type { Verdict } from './forwarding.js';
import { InstanceTable, learnsIn } from './instances.js';
import { MacTable } from './mac-table.js';
import { RuleForwarder } from './rules/rule-forwarder.js';
import { RuleTable } from './rules/rule-table.js';
import { SwitchPort } from './switch-port.js';

/** What a core needs from whatever runs it. */
export interface SwitchHost {
  /** Puts a frame on a port's link. One that is no data frame is from a `send` command. */
  transmit(port: SwitchPort, frame: Uint8Array, isData: boolean): void;
  /** The bridge, a port, a rule, the root or the attachment has changed. A batch is announced once, when whole. */
  changed?(): void;
  /** A controller's commands are in force, but for those that a link change had outdated. */
  applied?(commands: readonly Command[]): void;
}

/** Something outside the core that repeats its verdicts. Each call has taken effect when it returns. */
export interface VerdictCache {
  /** Any verdict so far may be wrong now. */
  invalidate(): void;
  /** So may those from or to this address, given as in the MAC table. */
  forget(high: number, low: number): void;
  /** Brings the counters and the addresses' ages up to date with the frames that the core has not seen. */
  collect(): void;
}

export class SwitchState {
  /** The time of the last `advance`, at which everything else happens. */
  nowMs: number;
  bridge: Bridge;
  /** In order of number. Each is down until `setLink` gives it a carrier. */
  ports: readonly SwitchPort[];
  readonly instances: InstanceTable;
  readonly table = new MacTable();
  readonly rules = new RuleTable({
    changed: () => this.cache?.invalidate(),
    collect: () => this.cache?.collect(),
  });
  readonly forwarder: RuleForwarder;
  cache: VerdictCache | undefined;
  protected readonly byNumber: (SwitchPort | undefined)[];

  constructor(
    name: string,
    config: SwitchConfig & { readonly mac: string },
    readonly host: SwitchHost,
    nowMs = 0,
  ) {
    const { mac: address, ports, fastPath, region, rules = [], ...settings } = config;
    this.nowMs = nowMs;
    this.bridge = { name, id: bridgeIdOf(config.priority, address), address, ...settings };
    if (region) this.bridge = { ...this.bridge, region: describeRegion(region, address) };
    this.instances = new InstanceTable(region);
    this.ports = ports.map((port, index) => new SwitchPort(index + 1, port, this.instances));
    this.byNumber = [undefined, ...this.ports];
    this.table.onForget = (high, low) => this.cache?.forget(high, low);
    this.table.onForgetMany = () => this.cache?.invalidate();
    this.forwarder = new RuleForwarder(config.tag, this.byNumber, this.table, this.rules, address);
    for (const rule of rules) this.rules.add(this.numbered(rule), 'operator', nowMs);
  }

  /** The highest number that a port has ever had. */
  get highestPort(): number {
    return this.byNumber.length - 1;
  }

  port(number: number): SwitchPort | undefined {
    return this.byNumber[number];
  }

  portNamed(name: string): SwitchPort {
    const port = this.ports.find(({ config }) => config.name === name);
    if (port) return port;
    const names = this.ports.map(({ config }) => config.name).join(', ');
    throw new TreeswitchError(
      `${this.bridge.name} has no port ${quote(name)}. Its ports are ${names}`,
      'not-found',
    );
  }

  /** An operator's rule, with its ports by number. */
  numbered(rule: Rule<string>): Rule {
    return mapPorts(rule, (name) => this.portNamed(name).number);
  }

  /** Learns the source of the frame at `at`, unless a rule has dropped the frame or held it back. */
  learn(ingress: SwitchPort, { vlan, rule }: Verdict, bytes: Uint8Array, at: number): void {
    if (vlan === 0 || !learnsIn(ingress.stateIn(vlan)) || (bytes[at + SOURCE]! & 1) === 1) return;
    if (rule !== undefined && (rule.rule.action === 'drop' || rule.rule.action === 'controller')) return;
    const high = (vlan << 16) | read16(bytes, at + SOURCE);
    this.table.learn(high, read32(bytes, at + SOURCE + 2), ingress.number, this.nowMs);
  }

  /** Sends a frame's copies through the host. The process has a faster way for those that it receives. */
  sendCopies(verdict: Verdict, frame: Uint8Array): void {
    for (let index = 0; index < verdict.egressCount; index++) {
      const egress = verdict.egress[index]!;
      this.transmit(egress, retag(frame, verdict.tagBytes, this.forwarder.tagOn(egress)), true);
    }
  }

  transmit(port: SwitchPort, frame: Uint8Array, isData = false): void {
    port.counters.txFrames++;
    port.counters.txBytes += frame.length;
    this.host.transmit(port, frame, isData);
  }

  protected setPort(number: number, port: SwitchPort | undefined): void {
    this.byNumber[number] = port;
    this.ports = this.byNumber.filter((port) => port !== undefined);
  }
}

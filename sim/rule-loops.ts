// Finds the loops that rules make, for each destination. Only ports that are open to rules alone allow one,
// since a cycle of forwarding ports is a loop whatever the rules are.
//
// It follows one sample frame for each match that some rule has, from every port between switches.
import { carriesVlan } from '../dataplane/config/config.js';
import type { RuleEntry } from '../dataplane/core/rules/rule-entry.js';
import type { Match } from '../proto/rules.js';
import { BROADCAST, SOURCE } from '../wire/ethernet.js';
import { encodePacket } from '../wire/packet.js';
import { extensionOf, tpidOf } from '../wire/tag.js';
import type { NetInterface } from './medium.js';
import { decide, type Departure, hearers, isSwitchPort } from './rule-walk.js';
import type { SwitchInterface, SwitchNode } from './switch-node.js';

/** The source of a sample whose rule names none. */
const ANYBODY = '02:00:00:ff:ff:fe';

interface Sample {
  readonly frame: Uint8Array;
  readonly vlan: number;
  readonly dst: string;
  /** How many rules have its match. */
  rules: number;
}

export interface RuleLoop {
  readonly dst: string;
  readonly vlan: number;
  /** The ports that the frame leaves by, in order. */
  readonly ports: readonly SwitchInterface[];
}

/** A switch, as it was last seen. */
interface Seen {
  readonly ports: string;
  readonly hasRulesOnly: boolean;
  readonly rules: Map<RuleEntry, readonly string[]>;
}

export class RuleLoops {
  private readonly seen = new Map<SwitchNode, Seen>();
  private readonly samples = new Map<string, Sample>();
  private readonly loops = new Map<Sample, RuleLoop>();
  /** The destinations whose frames may go another way now. Undefined stands for all. */
  private readonly moved = new Set<string | undefined>();

  /** `vlans` are those to try for a rule that names none. */
  constructor(
    private readonly switches: ReadonlySet<SwitchNode>,
    private readonly vlans: readonly number[],
  ) {}

  /** Whether a change to this switch can matter. Networks that use no such ports cost nothing more. */
  concerns(node: SwitchNode): boolean {
    return this.seen.size > 0 || hasRulesOnly(node);
  }

  /** A link has started or stopped passing frames one way. */
  linkChanged(): void {
    this.moved.add(undefined);
  }

  /** Takes note of the switches that have changed. Returns a loop, if there is one now. */
  find(changed: Iterable<SwitchNode>): RuleLoop | undefined {
    if (this.seen.size === 0 && ![...this.switches].some(hasRulesOnly)) return undefined;
    for (const node of this.seen.size === 0 ? this.switches : changed) this.note(node);
    const possible = [...this.seen.values()].some(({ hasRulesOnly }) => hasRulesOnly);
    if (!possible) this.loops.clear();
    for (const sample of possible && this.moved.size > 0 ? this.samples.values() : []) {
      if (!this.moved.has(undefined) && !this.moved.has(sample.dst)) continue;
      const ports = this.search(sample);
      if (ports) this.loops.set(sample, { dst: sample.dst, vlan: sample.vlan, ports });
      else this.loops.delete(sample);
    }
    this.moved.clear();
    return this.loops.values().next().value;
  }

  private note(node: SwitchNode): void {
    const { core } = node;
    const before = this.seen.get(node);
    const ports = core?.ports.map(({ forwards, rulesOnly }) => +forwards + 2 * +rulesOnly).join('') ?? '';
    if (ports !== before?.ports) this.moved.add(undefined);
    const rules = before?.rules ?? new Map<RuleEntry, readonly string[]>();
    for (const [entry, keys] of rules) {
      if (core?.rules.of(entry.owner).get(entry.rule.name) === entry) continue;
      rules.delete(entry);
      for (const key of keys) this.release(key, entry.rule.match);
    }
    for (const entry of rules.size === core?.rules.size ? [] : (core?.rules.list() ?? []))
      if (!rules.has(entry)) rules.set(entry, this.samplesFor(node, entry.rule.match));
    this.seen.set(node, { ports, rules, hasRulesOnly: hasRulesOnly(node) });
  }

  /** A rule for frames from a host's own cable takes no part in any loop. */
  private samplesFor(node: SwitchNode, { in: port, ...match }: Match): string[] {
    if (port !== undefined && !isBetweenSwitches(node.interfaces[port - 1]!)) return [];
    this.moved.add(match.dst);
    const { src = ANYBODY, dst = BROADCAST, ipSrc, ipDst } = match;
    const packet = { ...match, src, dst, ipSrc: ipSrc?.split('/')[0], ipDst: ipDst?.split('/')[0] };
    return (match.vlan ? [match.vlan] : this.vlans).map((vlan) => {
      const key = JSON.stringify({ ...packet, vlan });
      if (!this.samples.has(key)) this.samples.set(key, { frame: encodePacket(packet), vlan, dst, rules: 0 });
      this.samples.get(key)!.rules++;
      return key;
    });
  }

  private release(key: string, { dst }: Match): void {
    this.moved.add(dst);
    const sample = this.samples.get(key)!;
    if (--sample.rules > 0) return;
    this.samples.delete(key);
    this.loops.delete(sample);
  }

  /** Depth first, with a stack of its own, because a ring may be deeper than the call stack. */
  private search({ frame, vlan }: Sample): SwitchInterface[] | undefined {
    /** For each port, the tags with which the frame is known to come to an end after leaving by it. */
    const finished = new Map<SwitchInterface, number[]>();
    const depths = new Map<SwitchInterface, number>();
    const path: (Departure & { onward: Departure[] })[] = [];
    const starts = [...this.switches].flatMap((node) => departuresOf(node, frame, vlan));
    for (;;) {
      const next = (path.at(-1)?.onward ?? starts).pop();
      if (!next) {
        const top = path.pop();
        if (!top) return undefined;
        depths.delete(top.iface);
        finished.set(top.iface, [...(finished.get(top.iface) ?? []), top.tag]);
      } else if (!finished.get(next.iface)?.includes(next.tag)) {
        const { iface, tag } = next;
        const depth = depths.get(iface);
        if (depth !== undefined && path[depth]!.tag === tag)
          return path.slice(depth).map((each) => each.iface);
        const onward: Departure[] = [];
        for (const far of hearers(iface))
          if (isSwitchPort(far)) onward.push(...decide(far, frame, tag).departures);
        depths.set(iface, path.push({ iface, tag, onward }) - 1);
      }
    }
  }
}

/** A loop that rules make must pass a port that is open to rules alone, so the search starts on those links. */
function departuresOf({ core, interfaces, spec }: SwitchNode, frame: Uint8Array, vlan: number): Departure[] {
  if (!core) return [];
  const style = spec.config.tag;
  const tag = (tpidOf(style) << 16) | (style === 'poli' ? extensionOf(frame, SOURCE) << 12 : 0) | vlan;
  const departures: Departure[] = [];
  for (const iface of interfaces) {
    const { config, rulesOnly, forwards } = core.port(iface.number)!;
    if ((rulesOnly || (forwards && iface.medium.interfaces.some(isRulesOnly))) && carriesVlan(config, vlan))
      departures.push({ iface, tag: config.untaggedVlan === vlan ? 0 : tag });
  }
  return departures;
}

function isRulesOnly(iface: NetInterface): boolean {
  return isSwitchPort(iface) && iface.owner.core?.port(iface.number)!.rulesOnly === true;
}

function isBetweenSwitches({ medium }: SwitchInterface): boolean {
  return medium.interfaces.filter(isSwitchPort).length > 1;
}

export function hasRulesOnly({ core }: SwitchNode): boolean {
  return core?.ports.some(({ rulesOnly }) => rulesOnly) ?? false;
}

// Finds hosts that working links join, but whose frames a controller's rules lose on the way.
import { DisjointSets } from '../base/disjoint-sets.js';
import { carriesVlan } from '../dataplane/config/config.js';
import { DROP_REASONS } from '../dataplane/core/drops.js';
import type { HostSpec } from '../topology/model.js';
import { encodePacket } from '../wire/packet.js';
import { hasRulesOnly } from './rule-loops.js';
import { decide, type Departure, hearers, isSwitchPort } from './rule-walk.js';
import type { SwitchInterface, SwitchNode } from './switch-node.js';

/** In a network with more pairs of hosts, each host is tried from fewer of the others. */
const MAX_PAIRS = 20_000;

interface Attached extends HostSpec {
  readonly iface: SwitchInterface;
  readonly vlan: number;
}

/** A sentence for each host that some other cannot reach. */
export function findBlackHoles(nodes: readonly SwitchNode[], specs: readonly HostSpec[]): string[] {
  const switches = nodes.filter(({ core }) => core?.control.attached);
  // Where a tree protocol keeps the ports, a frame that no rule steers is judged with the tree.
  const treeless = switches.some((node) => node.protocol.network || hasRulesOnly(node));
  if (!treeless && switches.every(({ core }) => core!.rules.of('controller').size === 0)) return [];
  const ports = switches.flatMap(({ interfaces }) => interfaces).filter(works);
  const hosts = attachedHosts(ports, specs);
  const sources = Math.ceil(MAX_PAIRS / hosts.length);
  return [...new Set(hosts.map(({ vlan }) => vlan))].flatMap((vlan) => {
    const parts = partsOf(ports, vlan);
    const members = hosts.filter((host) => host.vlan === vlan);
    return members.flatMap((to, index) => {
      for (const from of [...members.slice(index + 1), ...members.slice(0, index)].slice(0, sources)) {
        if (from.iface === to.iface || !parts.together(from.iface.owner, to.iface.owner)) continue;
        const walk = new Walk(from, to);
        const fate = walk.arrive(from.iface, 0);
        if (fate !== undefined && (treeless || walk.steered))
          return [`a frame from ${from.name} does not reach ${to.name}: ${fate}`];
      }
      return [];
    });
  });
}

/** A port whose controller says that it has a problem is not expected to carry anything. */
function works(iface: SwitchInterface): boolean {
  const { up, problem } = iface.owner.core!.port(iface.number)!;
  return (
    up && problem === '' && iface.medium.spec.loss < 1 && !iface.medium.interfaces.some(({ muted }) => muted)
  );
}

function attachedHosts(ports: readonly SwitchInterface[], specs: readonly HostSpec[]): Attached[] {
  const byName = new Map(specs.map((spec) => [spec.name, spec]));
  return ports.flatMap((iface) => {
    const { interfaces } = iface.medium;
    const vlan = iface.owner.core!.port(iface.number)!.config.untaggedVlan;
    if (vlan === 0 || interfaces.filter(isSwitchPort).length > 1) return [];
    return interfaces.flatMap(({ node }) => byName.get(node) ?? []).map((spec) => ({ ...spec, iface, vlan }));
  });
}

function partsOf(ports: readonly SwitchInterface[], vlan: number): DisjointSets<object> {
  const parts = new DisjointSets<object>();
  for (const { owner, number, medium } of ports)
    if (carriesVlan(owner.core!.port(number)!.config, vlan)) parts.join(owner, medium);
  return parts;
}

/** One frame's ways. Each method returns where the frame is lost, or undefined if it is not. */
class Walk {
  steered = false;
  private readonly frame: Uint8Array;
  private readonly fates = new Map<SwitchInterface, string | undefined>();

  constructor(
    from: HostSpec,
    private readonly to: HostSpec,
  ) {
    this.frame = encodePacket({ src: from.mac, dst: to.mac });
  }

  arrive(iface: SwitchInterface, tag: number): string | undefined {
    if (this.fates.has(iface)) return this.fates.get(iface);
    this.fates.set(iface, `it comes back to ${nameOf(iface)}`);
    const fate = this.pass(iface, tag);
    this.fates.set(iface, fate);
    return fate;
  }

  private pass(iface: SwitchInterface, tag: number): string | undefined {
    const { departures, rule, dropReason, toController } = decide(iface, this.frame, tag);
    const { action, match = {}, name } = rule?.rule ?? {};
    // A drop rule that picks its frames is a firewall's. One that takes whatever is left has no route for this.
    const filtered = action === 'drop' && Object.keys(match).length > 0;
    if (toController || filtered || rule?.owner === 'operator' || dropReason === 'poli-extension')
      return undefined;
    this.steered ||= action === 'output' || action === 'spread';
    if (dropReason)
      return `${nameOf(iface)} drops it${name ? ` under rule ${name}` : ''}, since ${DROP_REASONS[dropReason]}`;
    const fates = departures.map((departure) => this.leave(departure));
    return action === 'spread' ? fates.find(Boolean) : unlessAnyArrives(fates);
  }

  private leave({ iface, tag }: Departure): string | undefined {
    const others = hearers(iface);
    if (tag === 0 && others.some(({ node }) => node === this.to.name)) return undefined;
    const fates = others.filter(isSwitchPort).map((far) => this.arrive(far, tag));
    return unlessAnyArrives([...fates, `it leaves by ${nameOf(iface)}, which does not lead there`]);
  }
}

function unlessAnyArrives(fates: readonly (string | undefined)[]): string | undefined {
  return fates.includes(undefined) ? undefined : fates[0];
}

function nameOf({ node, port }: SwitchInterface): string {
  return `${node}:${port}`;
}

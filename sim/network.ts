// A topology's switches, hosts and links, wired together in virtual time, and the actions on them.
import type { Protocol } from '../controller/controller.js';
import { quote } from '../base/text-file.js';
import { TreeswitchError } from '../base/error.js';
import type { Status } from '../proto/model.js';
import { describeAction } from '../topology/actions.js';
import type { Action, Topology } from '../topology/model.js';
import { Random } from '../base/random.js';
import type { NetworkView } from '../topology/network-view.js';
import { vlanGroups } from '../topology/vlan-groups.js';
import { Clock } from './clock.js';
import { HeldFrames } from './held-frames.js';
import { HostNode } from './host-node.js';
import { type Carried, type NetInterface, Medium, type HostFrame } from './medium.js';
import { Monitor } from './monitor.js';
import { SwitchInterface, SwitchNode } from './switch-node.js';
import { describeFrame, Timeline } from './timeline.js';

export interface Protocols {
  /** What each switch starts with. */
  readonly bySwitch: ReadonlyMap<string, Protocol>;
  /** What a swap may ask for. */
  readonly byName: ReadonlyMap<string, Protocol>;
}

export class Network {
  readonly clock = new Clock();
  readonly timeline = new Timeline(this.clock);
  readonly monitor: Monitor;
  readonly switches = new Map<string, SwitchNode>();
  /** When the last action was done that can change the tree. */
  lastFaultMs = 0;
  readonly muted = new Set<NetInterface>();
  readonly taps = new Set<(carried: Carried) => void>();
  private readonly hosts = new Map<string, HostNode>();
  private readonly media = new Map<string, Medium>();

  constructor(
    readonly topology: Topology,
    private readonly protocols: Protocols,
    seed: number,
    jitterMs = 0,
  ) {
    const context = {
      clock: this.clock,
      random: new Random(seed),
      taps: this.taps,
      jitterMs,
      bytesInFlight: 0,
    };
    const portCount = topology.switches.reduce((sum, { config }) => sum + config.ports.length, 0);
    this.monitor = new Monitor(
      this.clock,
      this.timeline,
      portCount,
      vlanGroups(topology),
      accessVlans(topology),
    );
    const held = new HeldFrames(this.clock, jitterMs);
    for (const spec of topology.switches) {
      const protocol = protocols.bySwitch.get(spec.name)!;
      this.switches.set(spec.name, new SwitchNode(spec, protocol, context, this.monitor, held));
    }
    const hosts = new Map(topology.hosts.map((host) => [host.name, host]));
    for (const link of topology.links) {
      const medium = new Medium(link, context);
      this.media.set(link.name, medium);
      for (const { node, port } of link.ends) {
        const host = hosts.get(node);
        if (host) this.hosts.set(node, new HostNode(host, medium, this.received));
        medium.connect(this.hosts.get(node) ?? this.addInterface(node, port, medium));
      }
      medium.updateCarrier();
    }
    for (const node of this.switches.values()) node.setRunning(true);
  }

  perform(action: Action): void {
    if (action.type === 'send') {
      this.send(action);
      return;
    }
    this.timeline.note('action', describeAction(action));
    this.lastFaultMs = this.clock.nowMs;
    switch (action.type) {
      case 'link': {
        const medium = find(this.media, 'link', action.link);
        medium.cut = !action.up;
        return medium.updateCarrier();
      }
      case 'one-way':
        return this.mute(action);
      case 'switch':
        return this.switchNamed(action.switch).setRunning(action.running);
      case 'controller':
        return this.switchNamed(action.switch).setControllerRunning(action.running);
      case 'hang':
        return this.switchNamed(action.switch).setHung(action.hung);
      case 'swap':
        return this.switchNamed(action.switch).swap(find(this.protocols.byName, 'protocol', action.protocol));
      case 'priority':
        return this.switchNamed(action.switch).configure({ type: 'priority', priority: action.priority });
      case 'instance':
      case 'add-rule':
      case 'remove-rule':
        return this.switchNamed(action.switch).configure(action);
      case 'cost':
        return this.switchNamed(action.switch).configure({
          type: 'port',
          name: action.port,
          cost: action.cost,
        });
      case 'port':
        return this.switchNamed(action.switch).configure({
          type: 'port',
          name: action.port,
          enabled: action.up,
        });
    }
  }

  send({ host, source, destination, length }: Action & { type: 'send' }): HostFrame {
    const node = find(this.hosts, 'host', host);
    this.timeline.note('frame', `sends ${source} > ${destination}`, node);
    return node.send(source, destination, length, this.clock.nowMs);
  }

  switchNamed(name: string): SwitchNode {
    return find(this.switches, 'switch', name);
  }

  view(withMacTables: boolean): NetworkView {
    const statuses = new Map<string, Status>();
    for (const [name, node] of this.switches) {
      const status = node.status(withMacTables);
      if (status) statuses.set(name, status);
    }
    return { topology: this.topology, timeMs: this.clock.nowMs, statuses, cutLinks: this.cutLinks() };
  }

  cutLinks(): Set<string> {
    return new Set([...this.media.values()].filter(({ cut }) => cut).map(({ spec }) => spec.name));
  }

  private addInterface(node: string, port: string, medium: Medium): SwitchInterface {
    const owner = this.switchNamed(node);
    const index = owner.spec.config.ports.findIndex(({ name }) => name === port);
    return (owner.interfaces[index] = new SwitchInterface(owner, index + 1, port, medium));
  }

  private mute({ link, from, failed }: Action & { type: 'one-way' }): void {
    const iface = find(this.media, 'link', link).interfaces.find(
      ({ node, port }) => node === from.node && port === from.port,
    );
    if (!iface) throw new TreeswitchError(`${from.node}:${from.port} is no end of ${link}`, 'not-found');
    iface.muted = failed;
    if (failed) this.muted.add(iface);
    else this.muted.delete(iface);
    this.monitor.linkChanged();
  }

  private readonly received = (host: HostNode, frame: Uint8Array): void => {
    if (this.timeline.active) this.timeline.note('frame', `receives ${describeFrame(frame)}`, host);
  };
}

function accessVlans({ switches }: Topology): number[] {
  const vlans = new Set(switches.flatMap(({ config }) => config.ports.map((port) => port.untaggedVlan)));
  vlans.delete(0);
  return vlans.size > 0 ? [...vlans] : [1];
}

function find<T>(items: ReadonlyMap<string, T>, kind: string, name: string): T {
  const item = items.get(name);
  if (item) return item;
  throw new TreeswitchError(`this simulation has no ${kind} ${quote(name)}`, 'not-found');
}

// The hosts and groups that frames go to: where they are, and which of them need their routes changed.
import type { PacketIn } from '../../../proto/model.js';
import { portCarries } from '../../../proto/model.js';
import { BROADCAST, DESTINATION, isGroupMac, readMac, SOURCE } from '../../../wire/ethernet.js';
import { Paths } from './paths.js';
import type { FabricPort, FabricSwitch } from './port.js';
import { routeToGroup, routeToHost, withdraw } from './routes.js';
import { type Address, keyOf } from './rule-book.js';
import { FORGET_MS } from './timing.js';

/** Frames to any further ones go through the controller. */
const MAX_DESTINATIONS = 8192;

interface Destination extends Address {
  /** A host's port. */
  at?: FabricPort;
  seenMs: number;
}

export class Destinations {
  private readonly known = new Map<string, Destination>();
  private readonly unrouted = new Set<Destination>();
  private paths = new Paths();

  constructor(private readonly switches: ReadonlyMap<string, FabricSwitch>) {}

  get routed(): boolean {
    return this.unrouted.size === 0;
  }

  setPaths(paths: Paths): void {
    this.paths = paths;
    for (const destination of this.known.values()) this.unrouted.add(destination);
  }

  /** Reads the hosts of a switch that has just attached from the routes that it has. */
  adopt(node: FabricSwitch, nowMs: number): void {
    for (const { to, ports } of node.rules.routes.values()) {
      const destination = this.add(to, nowMs);
      const port = node.ports.get(ports[0] ?? 0);
      if (port?.use === 'hosts' && !this.portOf(destination)) destination.at = port;
    }
    node.rules.endConversations(({ from, port }) => {
      const host = this.known.get(keyOf(from));
      return !host || this.portOf(host) !== node.ports.get(port);
    });
  }

  /** Learns from a frame that no conversation's rule took, delivers it, and asks for such a rule. */
  receive(ingress: FabricPort, { vlan, frame }: PacketIn, nowMs: number): void {
    const from = { vlan, mac: readMac(frame, SOURCE) };
    const to = { vlan, mac: readMac(frame, DESTINATION) };
    if (isGroupMac(from.mac)) return;
    const learned = this.learn(from, ingress, nowMs);
    const destination = isGroupMac(to.mac) ? this.note(to, nowMs) : this.known.get(keyOf(to));
    const at = destination && this.portOf(destination);
    for (const port of at ? [at] : this.hostPorts(vlan)) {
      const { owner } = port;
      if (port !== ingress && owner.channel.attached && this.paths.connects(ingress.owner, owner, vlan))
        owner.channel.send({ type: 'packet-out', frame, vlan, out: port.port.number });
    }
    if (learned && destination) this.request(ingress, from, destination);
  }

  /** `switches` are those that answer. */
  route(switches: readonly FabricSwitch[]): void {
    const answering = new Set(switches);
    for (const destination of this.unrouted) {
      const at = this.portOf(destination);
      let done: boolean;
      if (at && answering.has(at.owner)) done = routeToHost(destination, at, this.paths, switches);
      else if (isGroupMac(destination.mac) && this.paths.treeSpans(destination.vlan))
        done = routeToGroup(destination, switches);
      else done = withdraw(destination, switches);
      if (done) this.unrouted.delete(destination);
    }
  }

  /** Withdraws the routes to hosts whose port has closed. */
  review(): void {
    for (const destination of this.known.values()) {
      if (!destination.at || this.portOf(destination)) continue;
      destination.at = undefined;
      this.unrouted.add(destination);
    }
  }

  /** Forgets those that are in no conversation any more. */
  age(nowMs: number): void {
    const switches = [...this.switches.values()];
    for (const { rules } of switches) {
      for (const { from, to } of rules.conversations.values()) {
        for (const each of [from, to].map((address) => this.known.get(keyOf(address))))
          if (each) each.seenMs = nowMs;
      }
    }
    for (const [key, destination] of this.known) {
      if (nowMs - destination.seenMs < FORGET_MS) continue;
      withdraw(destination, switches);
      this.known.delete(key);
      this.unrouted.delete(destination);
    }
  }

  private learn(address: Address, port: FabricPort, nowMs: number): boolean {
    const host = this.note(address, nowMs);
    if (!host || host.at === port) return host !== undefined;
    // Without its old rules, a host that moves back is noticed too.
    const old = this.portOf(host)?.owner;
    if (old?.channel.attached) old.rules.endConversations(({ from }) => keyOf(from) === keyOf(host));
    host.at = port;
    this.unrouted.add(host);
    // Every host will broadcast, and should not then depend on the controller.
    const broadcast = this.note({ vlan: host.vlan, mac: BROADCAST }, nowMs);
    if (broadcast) this.request(port, address, broadcast);
    return true;
  }

  private request(ingress: FabricPort, from: Address, to: Destination): void {
    const routable = isGroupMac(to.mac) ? this.paths.treeSpans(to.vlan) : this.portOf(to) !== undefined;
    if (routable && ingress.owner.rules.request(ingress.port.number, from, to)) this.unrouted.add(to);
  }

  /** Undefined if it is new, and there is no room. */
  private note(address: Address, nowMs: number): Destination | undefined {
    return this.known.size < MAX_DESTINATIONS || this.known.has(keyOf(address))
      ? this.add(address, nowMs)
      : undefined;
  }

  private add({ vlan, mac }: Address, nowMs: number): Destination {
    const key = keyOf({ vlan, mac });
    const destination = this.known.get(key) ?? { vlan, mac, seenMs: nowMs };
    destination.seenMs = nowMs;
    this.known.set(key, destination);
    return destination;
  }

  private portOf({ at }: Destination): FabricPort | undefined {
    return at?.use === 'hosts' && this.switches.get(at.owner.bridge.name) === at.owner ? at : undefined;
  }

  private *hostPorts(vlan: number): Generator<FabricPort> {
    for (const { ports } of this.switches.values()) {
      for (const port of ports.values()) if (port.use === 'hosts' && portCarries(port.port, vlan)) yield port;
    }
  }
}

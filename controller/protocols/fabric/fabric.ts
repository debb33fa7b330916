// Events change what the fabric knows. A moment later it looks at the ports, then the links, then the routes,
// and gives whatever commands are safe by now. Acks make more of them safe, until nothing is left.
import type { Port, Snapshot } from '../../../proto/model.js';
import type { NetworkCommand, NetworkController, NetworkEvent, NetworkStep } from '../../network.js';
import { Channel } from './channel.js';
import { Destinations } from './destinations.js';
import { Discovery } from './discovery.js';
import { Links } from './links.js';
import { Paths } from './paths.js';
import { FabricPort, type FabricSwitch, switchIdOf } from './port.js';
import { RuleBook } from './rule-book.js';
import { FORGET_MS, GATHER_MS, PROBE_MS } from './timing.js';

export class Fabric implements NetworkController {
  /** One that has left stays here until it is silent, since it may be forwarding and about to come back. */
  private readonly switches = new Map<string, FabricSwitch>();
  private readonly destinations = new Destinations(this.switches);
  private readonly links = new Links();
  private readonly outbox: NetworkCommand[] = [];
  private answering: FabricSwitch[] = [];
  /** What the paths were worked out from. */
  private layout: string | undefined;
  /** The ports must be looked at again after the next ack. */
  private awaitsAck = false;
  private changed = false;
  private surveyMs = Infinity;
  private gatheredMs = Infinity;
  private probeMs = Infinity;
  private ageMs = -Infinity;

  handle(event: NetworkEvent, nowMs: number): NetworkStep {
    if (event.type === 'tick') this.tick(nowMs);
    else if (this.take(event, nowMs)) this.changed = true;
    if (this.changed || (event.type !== 'tick' && !this.destinations.routed))
      this.gatheredMs = Math.min(this.gatheredMs, nowMs + GATHER_MS);
    return {
      commands: this.outbox.splice(0),
      deadlineMs: Math.min(this.surveyMs, this.gatheredMs, this.probeMs),
    };
  }

  /** Returns whether the ports must be looked at again. */
  private take(event: Exclude<NetworkEvent, { type: 'tick' }>, nowMs: number): boolean {
    if (event.type === 'snapshot') this.join(event.snapshot, nowMs);
    const node = this.switches.get(event.switch)!;
    switch (event.type) {
      case 'ack': {
        const wasSilent = node.channel.isSilent(nowMs);
        node.channel.acknowledge(event.commands, nowMs);
        return wasSilent || this.awaitsAck;
      }
      case 'frame': {
        const port = node.ports.get(event.port);
        if (!port?.hear(event.frame, nowMs)) return false;
        // A new neighbour need not wait for the next round to hear of us.
        port.probe();
        return true;
      }
      case 'packet': {
        const port = node.ports.get(event.port);
        if (port?.use === 'hosts') this.destinations.receive(port, event, nowMs);
        return false;
      }
      case 'expired':
        for (const name of event.names) node.rules.endConversation(name);
        return false;
      case 'port':
        this.changePort(node, event.port, nowMs);
        return true;
      case 'end':
        node.channel.attached = false;
        this.layout = undefined;
        return true;
      default:
        return true;
    }
  }

  private join({ bridge, ports, heard, rules = [] }: Snapshot, nowMs: number): void {
    const channel = new Channel(bridge.name, this.outbox, nowMs);
    const book = new RuleBook(channel, rules, bridge.ageingS * 1000);
    const node: FabricSwitch = { bridge, channel, rules: book, ports: new Map() };
    this.switches.set(bridge.name, node);
    for (const port of ports) this.changePort(node, port, nowMs);
    book.release((number) => (node.ports.get(number)?.use ?? 'closed') === 'closed');
    for (const { port, frame, ageMs } of heard) node.ports.get(port)?.hear(frame, nowMs, ageMs);
    this.destinations.adopt(node, nowMs);
    this.layout = undefined;
    this.probeMs = Math.min(this.probeMs, nowMs + PROBE_MS);
  }

  private changePort(node: FabricSwitch, port: Port, nowMs: number): void {
    const old = node.ports.get(port.number);
    if (old && port.up) {
      old.port = port;
    } else if (old) {
      old.setUse('closed');
      node.ports.delete(port.number);
    } else if (port.up) {
      const fresh = new FabricPort(node, port, nowMs);
      node.ports.set(port.number, fresh);
      fresh.probe();
    }
  }

  private tick(nowMs: number): void {
    if (nowMs >= this.probeMs) this.probe(nowMs);
    if (this.changed || nowMs >= this.surveyMs) this.survey(nowMs);
    this.changed = false;
    this.gatheredMs = Infinity;
    if (this.links.frozen) return;
    this.destinations.route(this.answering);
    if (nowMs < this.ageMs) return;
    this.ageMs = nowMs + FORGET_MS / 2;
    this.destinations.age(nowMs);
  }

  private probe(nowMs: number): void {
    this.probeMs = nowMs + PROBE_MS;
    this.changed = true;
    for (const { channel, ports } of this.switches.values()) {
      if (channel.attached && (channel.idle || !channel.isSilent(nowMs)))
        for (const port of ports.values()) port.probe();
    }
  }

  private survey(nowMs: number): void {
    const { switches, links, destinations } = this;
    for (const [name, { channel }] of switches)
      if (!channel.attached && channel.isSilent(nowMs)) switches.delete(name);
    this.answering = [...switches.values()].filter(({ channel }) => !channel.isSilent(nowMs));
    const ports = new Map(
      this.answering.flatMap((node) => Array.from(node.ports.values(), (port) => [port.id, port] as const)),
    );
    const discovery = new Discovery(ports, idsOf(switches.values()), nowMs);
    links.update(discovery.links, { switches: idsOf(this.answering), ports }, nowMs);
    destinations.review();
    this.surveyMs = Math.min(discovery.deadlineMs, links.deadlineMs);
    this.awaitsAck = [...ports.values()].some(({ changing }) => changing);
    const layout = [
      this.answering.map(({ bridge }) => bridge.name),
      links.ready.map((link) => `${link[0].id} ${link[1].id} ${links.tree.has(link)}`),
    ].join();
    if (layout !== this.layout) destinations.setPaths(new Paths(links.ready, [...links.tree]));
    this.layout = layout;
  }
}

function idsOf(switches: Iterable<FabricSwitch>): Set<string> {
  return new Set(Array.from(switches, ({ bridge }) => switchIdOf(bridge)));
}

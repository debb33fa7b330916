// Puts a topology together node by node, keeping every promise that the model makes.
import {
  accessPort,
  DEFAULT_SWITCH,
  MAX_PORTS,
  type PortConfig,
  type SwitchConfig,
  trunkPort,
} from '../dataplane/config/config.js';
import { checkPortInstances } from '../dataplane/config/region.js';
import { quote } from '../base/text-file.js';
import { TreeswitchError } from '../base/error.js';
import { hostIp, hostMac, switchMac } from './addresses.js';
import { checkLimit } from './limits.js';
import { type Endpoint, HOST_PORT, type HostSpec, type LinkSpec, type Topology } from './model.js';

export const DEFAULT_LINK = { shared: false, delayMs: 1, loss: 0 } as const;

/** Names become sockets, namespaces, host names and words of commands. */
const NAME = /^[A-Za-z0-9][\w.-]{0,39}$/;

type Draft = SwitchConfig & { readonly mac: string; readonly ports: PortConfig[] };

export class TopologyBuilder {
  private readonly switches = new Map<string, Draft>();
  private readonly hosts = new Map<string, HostSpec>();
  private readonly links = new Map<string, LinkSpec>();
  private readonly addressOwners = new Map<string, string>();
  private readonly linksNamedAlike = new Map<string, number>();
  private portCount = 0;

  /** The tag is `dot1q` unless it is given: the Poli extension would part hosts with generated addresses. */
  addSwitch(name: string, settings: Partial<SwitchConfig> = {}): void {
    checkLimit('switches', this.switches.size + 1);
    const mac = settings.mac ?? switchMac(this.switches.size + 1);
    this.claim(name, mac);
    this.switches.set(name, { ...DEFAULT_SWITCH, tag: 'dot1q', ...settings, mac, ports: [] });
  }

  addHost(name: string, addresses: Partial<Pick<HostSpec, 'mac' | 'ip'>> = {}): Endpoint {
    const number = this.hosts.size + 1;
    checkLimit('hosts', number);
    const { mac = hostMac(number), ip = hostIp(number) } = addresses;
    this.claim(name, mac, ip.split('/')[0]!);
    this.hosts.set(name, { name, mac, ip });
    return { node: name, port: HOST_PORT };
  }

  /** `configure` is given the port's usual name: `eth` and its number. */
  addPort(node: string, configure: (name: string) => PortConfig): Endpoint {
    const { ports, region } = this.switches.get(node) ?? {};
    if (!ports) throw new TreeswitchError(`there is no switch ${quote(node)}. Add it to the switches`);
    if (ports.length === MAX_PORTS) throw new TreeswitchError(`a switch has at most ${MAX_PORTS} ports`);
    checkLimit('switch ports', ++this.portCount);
    const port = configure(`eth${ports.length + 1}`);
    checkPortInstances(region, port);
    if (ports.some(({ name }) => name === port.name)) {
      throw new TreeswitchError(`${node} has a port ${port.name} already. Give this one another name`);
    }
    ports.push(port);
    return { node, port: port.name };
  }

  /** Its usual name is `s1-s2` for a cable and `hub` for a segment, then `s1-s2.2` and `hub.2`. */
  addLink(ends: readonly Endpoint[], settings: Partial<Omit<LinkSpec, 'ends'>> = {}): void {
    checkLimit('links', this.links.size + 1);
    const { shared = ends.length !== 2, delayMs = DEFAULT_LINK.delayMs, loss = DEFAULT_LINK.loss } = settings;
    if (settings.name !== undefined) checkName(settings.name);
    const name = settings.name ?? this.freeLinkName(shared ? 'hub' : ends.map(({ node }) => node).join('-'));
    if (this.links.has(name)) throw new TreeswitchError(`two links are named ${name}. Rename one`);
    this.links.set(name, { name, ends, shared, delayMs, loss });
  }

  addTrunk(a: string, b: string): void {
    this.addLink([this.addPort(a, trunkPort), this.addPort(b, trunkPort)]);
  }

  /** The next of h1, h2 and so on, in VLAN 1. */
  addHostOn(node: string): void {
    const host = this.addHost(`h${this.hosts.size + 1}`);
    this.addLink([host, this.addPort(node, (name) => accessPort(name, 1))]);
  }

  build(name: string): Topology {
    const switches = Array.from(this.switches, ([name, config]) => ({ name, config }));
    return { name, switches, hosts: [...this.hosts.values()], links: [...this.links.values()], events: [] };
  }

  private claim(name: string, ...addresses: string[]): void {
    checkName(name);
    if (this.switches.has(name) || this.hosts.has(name)) {
      throw new TreeswitchError(`two nodes are named ${name}. Rename one`);
    }
    for (const address of addresses) {
      const owner = this.addressOwners.get(address);
      if (owner) throw new TreeswitchError(`${owner} and ${name} both have ${address}. Change one`);
      this.addressOwners.set(address, name);
    }
  }

  private freeLinkName(stem: string): string {
    for (;;) {
      const count = (this.linksNamedAlike.get(stem) ?? 0) + 1;
      this.linksNamedAlike.set(stem, count);
      const name = count === 1 ? stem : `${stem}.${count}`;
      if (!this.links.has(name)) return name;
    }
  }
}

function checkName(name: string): void {
  if (NAME.test(name)) return;
  throw new TreeswitchError(
    `${quote(name)} is no valid name. Use up to 40 letters, digits and _ . -, starting with a letter or digit`,
  );
}

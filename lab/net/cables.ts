// The network's namespaces and links: building them, and cutting and restoring them.
import type { Endpoint, LinkSpec, Topology } from '../../topology/model.js';
import type { Sandbox } from './sandbox.js';
import { addressOf, HUBS, endsToCut, type Veth, wire, type Wiring } from './wiring.js';

const NO_IPV6 = { 'ipv6/conf/default/disable_ipv6': '1' };
/** With no link-local address a host stays silent until it is asked, yet can be given an IPv6 address. */
const QUIET_IPV6 = { 'ipv6/conf/default/addr_gen_mode': '1' };
/** Bridge netfilter would drop every HPDU as a malformed IPv4 packet. */
const NO_FILTER = { 'bridge/bridge-nf-call-iptables': '0', 'bridge/bridge-nf-call-ip6tables': '0' };

export class Cables {
  readonly cut = new Set<string>();
  /** Each end whose frames vanish, as `node/port`, with the name of its link. */
  readonly muted = new Map<string, string>();
  /** Each port that is switched off, as `node/port`. */
  private readonly disabled = new Set<string>();
  private readonly unpowered = new Set<string>();
  private readonly wiring: Wiring;
  private readonly hosts: ReadonlySet<string>;

  constructor(
    private readonly sandbox: Sandbox,
    private readonly topology: Topology,
  ) {
    this.wiring = wire(topology);
    this.hosts = new Set(topology.hosts.map(({ name }) => name));
  }

  /** Makes every namespace and link. No link has a carrier until `plugIn`. */
  async build(): Promise<void> {
    const { veths, setup } = this.wiring;
    const settingsOf = (node: string): Record<string, string> =>
      this.hosts.has(node) ? QUIET_IPV6 : { ...NO_IPV6, ...(node === HUBS && NO_FILTER) };
    await this.sandbox.build({
      namespaces: new Map([...setup.keys()].map((node) => [node, settingsOf(node)])),
      veths,
      hosts: [
        '127.0.0.1 localhost',
        '::1 localhost',
        ...this.topology.hosts.map((host) => `${addressOf(host)} ${host.name}`),
        '',
      ].join('\n'),
    });
    await Promise.all([...setup].map(([node, lines]) => this.sandbox.call('batch', node, 'ip', lines)));
  }

  plugIn(links: readonly LinkSpec[]): Promise<void> {
    return this.update(this.wiring.veths.filter(({ link }) => links.includes(link)));
  }

  setLink(name: string, up: boolean): Promise<void> {
    this.cut[up ? 'delete' : 'add'](name);
    return this.update(this.wiring.veths.filter(({ link }) => link.name === name));
  }

  /** A switch with no power gives its neighbours no carrier. It comes back with every port switched on. */
  setPower(name: string, on: boolean): Promise<void> {
    for (const key of this.disabled) if (!on && key.startsWith(`${name}/`)) this.disabled.delete(key);
    this.unpowered[on ? 'delete' : 'add'](name);
    return this.update(this.wiring.veths.filter(({ ends }) => ends.some(({ node }) => node === name)));
  }

  /** A port that is switched off gives its neighbour no carrier. */
  setPort({ node, port }: Endpoint, enabled: boolean): Promise<void> {
    this.disabled[enabled ? 'delete' : 'add'](`${node}/${port}`);
    const here = (end: Endpoint): boolean => end.node === node && end.port === port;
    return this.update(this.wiring.veths.filter(({ ends }) => ends.some(here)));
  }

  async setMuted({ node, port }: Endpoint, link: string, muted: boolean): Promise<void> {
    const key = `${node}/${port}`;
    if (this.muted.has(key) === muted) return;
    const line = muted ? `qdisc replace dev ${port} root blackhole` : `qdisc delete dev ${port} root`;
    await this.sandbox.call('batch', node, 'tc', [line]);
    if (muted) this.muted.set(key, link);
    else this.muted.delete(key);
  }

  private async update(veths: readonly Veth[]): Promise<void> {
    const off = ({ node, port }: Endpoint): boolean =>
      this.unpowered.has(node) || this.disabled.has(`${node}/${port}`);
    const changes = veths.flatMap((veth) => {
      const up = !this.cut.has(veth.link.name) && !veth.ends.some(off);
      return endsToCut(veth, (name) => this.hosts.has(name)).map(({ node, port }) => ({ node, port, up }));
    });
    await this.sandbox.call('setPorts', changes);
  }
}

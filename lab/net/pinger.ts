// Pings between hosts, each with what the configuration intends for that pair.
import { BROADCAST, MIN_FRAME_BYTES, newFrame, TYPE_PROBE } from '../../wire/ethernet.js';
import type { PingResult } from '../../view/lab-operations.js';
import { HOST_PORT, type HostSpec } from '../../topology/model.js';
import type { Isolation } from './isolation.js';
import type { Sandbox } from './sandbox.js';
import { Semaphore } from '../../base/semaphore.js';
import { addressOf, MAX_HOSTS_WITH_ARP } from './wiring.js';

const REQUESTS = 3;
const HOSTS_AT_ONCE = 16;

/** By sender, then by target. */
export type PingMatrix = ReadonlyMap<string, ReadonlyMap<string, PingResult>>;

export class Pinger {
  constructor(
    private readonly sandbox: Sandbox,
    private readonly isolation: Isolation,
  ) {}

  async pair(source: HostSpec, target: HostSpec): Promise<PingResult> {
    return (await this.row(source, [target], REQUESTS)).get(target.name)!;
  }

  /** A pair is tried only until it answers. */
  async matrix(hosts: readonly HostSpec[], signal?: AbortSignal): Promise<PingMatrix> {
    // With no ARP to teach the switches where the hosts are, most requests would be flooded everywhere.
    for (const { name, mac } of hosts.length > MAX_HOSTS_WITH_ARP ? hosts : []) {
      const greeting = newFrame(BROADCAST, mac, TYPE_PROBE, MIN_FRAME_BYTES);
      // A host that cannot send shows in the matrix.
      await this.sandbox.call('send', name, HOST_PORT, greeting).catch(() => {});
    }
    const slots = new Semaphore(HOSTS_AT_ONCE);
    const rowOf = async (source: HostSpec): Promise<[string, Map<string, PingResult>]> => {
      signal?.throwIfAborted();
      return [
        source.name,
        await this.row(
          source,
          hosts.filter((host) => host !== source),
          1,
        ),
      ];
    };
    return new Map(await Promise.all(hosts.map((source) => slots.run(() => rowOf(source)))));
  }

  private async row(
    source: HostSpec,
    targets: readonly HostSpec[],
    enough: number,
  ): Promise<Map<string, PingResult>> {
    const results = new Map<string, PingResult>();
    const attempt = async (hosts: readonly HostSpec[]): Promise<void> => {
      const request = { node: source.name, addresses: hosts.map(addressOf), count: REQUESTS, enough };
      for (const [at, counts] of (await this.sandbox.call('ping', request)).entries()) {
        const host = hosts[at]!;
        const sent = counts.sent + (results.get(host.name)?.sent ?? 0);
        results.set(host.name, { ...counts, sent, isolation: this.isolation.between(source, host) });
      }
    };
    await attempt(targets);
    // A busy machine must not pass for a broken network.
    const silent = targets.filter(
      ({ name }) => results.get(name)!.replies === 0 && !results.get(name)!.isolation,
    );
    if (silent.length > 0) await attempt(silent);
    return results;
  }
}

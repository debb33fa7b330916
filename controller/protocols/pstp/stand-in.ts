// A failover's higher cost may bring a better offer from another neighbour, whose port must first serve a
// hold-down. Meanwhile the port that took over goes on serving the bridge's own hosts, although it has lost
// the election. No loop can pass through a bridge that has only one port open to other bridges.
import type { PstpPort } from './port.js';
import { FAILOVER_MS, HOLD_DOWN_MS } from './timing.js';

export class StandIn {
  private readonly startsMs: number;
  /** Before any later root port can open, so that no flood gets in by both. */
  private readonly endsMs: number;

  constructor(
    readonly port: PstpPort,
    failoverMs: number,
  ) {
    this.startsMs = failoverMs + FAILOVER_MS;
    this.endsMs = failoverMs + HOLD_DOWN_MS - FAILOVER_MS;
  }

  /** Call it once the bridge's `ports` have their states. */
  update(ports: Iterable<PstpPort>, nowMs: number): void {
    const { port } = this;
    const due = nowMs >= this.startsMs && nowMs < this.endsMs && ['root', 'alternate'].includes(port.role);
    port.standIn(due && [...ports].every(({ edge, forwarding }) => edge || !forwarding), nowMs);
  }

  /** Infinity once it is over. */
  deadlineMs(nowMs: number): number {
    return [this.startsMs, this.endsMs].find((atMs) => atMs > nowMs) ?? Infinity;
  }
}

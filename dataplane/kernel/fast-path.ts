// One switch's fast path: the kernel replays the core's verdicts on known unicast. docs/fast-path.md has the design.
// The pump offers it verdicts, the core tells it when they are outdated, and nothing else knows of it.
import { TreeswitchError } from '../../base/error.js';
import type { Log } from '../../base/log.js';
import { type FastPathStatus, LEASE_MS } from '../../proto/model.js';
import { read16 } from '../../wire/bytes.js';
import { ETHER_TYPE, HEADER_BYTES } from '../../wire/ethernet.js';
import { TPID_POLI } from '../../wire/tag.js';
import { checkedChoice, FAST_PATH_MODES, type FastPathMode } from '../config/config.js';
import type { Verdict } from '../core/forwarding.js';
import type { SwitchCore } from '../core/switch-core.js';
import type { SwitchPort } from '../core/switch-port.js';
import type { VerdictCache } from '../core/switch-state.js';
import type { InterfaceChanges } from '../io/interface-changes.js';
import type { PortSockets } from '../io/port-sockets.js';
import type { FlowTable } from './flow-table.js';
import { Flows } from './flows.js';
import { KernelPort, type KernelPortHost } from './kernel-port.js';
import { sharedFlowTable } from './support.js';

/** How often the deadlines are renewed and the flows swept, while there are any. */
const TICK_MS = 500;
/** The kernel reads a clock that lags by a tick of its own, so its deadlines are this much early. */
const MARGIN_MS = 50;

export interface FastPathHost {
  readonly changes: InterfaceChanges;
  readonly log: Log;
}

export class FastPath implements VerdictCache {
  /** By port number. */
  private readonly ports: (KernelPort | undefined)[] = [];
  /** Those whose programs have an epoch. */
  private readonly withFlows = new Set<KernelPort>();
  private readonly unsettled: KernelPort[] = [];
  private readonly flows: Flows;
  private readonly portHost: KernelPortHost;
  private timer: NodeJS.Timeout | undefined;
  /** When the kernel stops forwarding some of the flows, unless the deadlines are renewed. */
  private deadlineMs = 0;
  private deadlinesNs: [bigint, bigint] = [0n, 0n];

  /** Resolves to the reason if the switch is to have none, and rejects if it must have one and cannot. */
  static async open(
    core: SwitchCore,
    given: FastPathMode | undefined,
    host: FastPathHost,
  ): Promise<FastPath | string> {
    const mode =
      given ??
      checkedChoice('TREESWITCH_FAST_PATH', process.env.TREESWITCH_FAST_PATH || 'auto', FAST_PATH_MODES);
    if (mode === 'off') return 'fast-path=off was asked for';
    const table = await sharedFlowTable();
    if (typeof table !== 'string') return new FastPath(core, table, host);
    if (mode === 'on')
      throw new TreeswitchError(
        `there can be no fast path: ${table}. Use fast-path=auto`,
        'failed-precondition',
      );
    host.log.info(`forwarding on sockets alone: ${table}`);
    return table;
  }

  private constructor(
    private readonly core: SwitchCore,
    private readonly table: FlowTable,
    { changes, log }: FastPathHost,
  ) {
    this.flows = new Flows(core, table);
    this.portHost = { table, changes, warn: (message) => log.warn(message) };
  }

  get status(): FastPathStatus {
    const reasons = this.ports.flatMap((port) => {
      const reason = port && (port.fault || (port.maxLength === 0 && 'its egress has a queue'));
      return reason ? [`${port.sockets.port.config.name}: ${reason}`] : [];
    });
    return { active: true, entries: this.flows.current, reason: reasons.join('; ') };
  }

  /** The port has joined an interface, or that has changed. */
  follow(sockets: PortSockets): void {
    const port = (this.ports[sockets.port.number] ??= new KernelPort(sockets, this.portHost));
    // Nothing holds the kernel's frames back, so they could fill a queue and leave no room for BPDUs.
    const maxLength = sockets.queueing ? 0 : sockets.link.mtu + HEADER_BYTES;
    if (maxLength !== port.maxLength && port.maxLength !== 0) this.invalidate();
    port.maxLength = maxLength;
  }

  release({ port: { number } }: PortSockets): void {
    this.invalidate();
    this.ports[number]?.stop();
    this.ports[number] = undefined;
  }

  /** Is shown every frame that came by the sockets, at `at`, with its verdict. */
  offer({ number }: SwitchPort, verdict: Verdict, bytes: Uint8Array, at: number): void {
    const ingress = this.ports[number]!;
    if (!ingress.unsettled) this.unsettled.push(ingress);
    ingress.unsettled = true;
    if (verdict.action !== 'forward' || ingress.fault) return;
    // A flow's key is the Ethernet header, and it has one way out.
    if (verdict.readPayload || verdict.egressCount !== 1) return;
    const egress = this.ports[verdict.egress[0]!.number]!;
    const tag = this.core.forwarder.tagOn(egress.sockets.port);
    // The kernel can neither pop nor push a Poli tag.
    if (egress.maxLength === 0 || tag >>> 16 === TPID_POLI || read16(bytes, at + ETHER_TYPE) === TPID_POLI)
      return;
    if (ingress.programs?.epoch || this.beginEpoch(ingress))
      this.flows.add(ingress, egress, verdict, tag, bytes, at);
  }

  /** Every frame that was offered has been sent. */
  settle(): void {
    for (let port; (port = this.unsettled.pop());) port.settle();
  }

  invalidate(): void {
    for (const { programs } of this.withFlows) if (programs) programs.epoch = 0;
    this.withFlows.clear();
  }

  forget(high: number, low: number): void {
    if (this.withFlows.size > 0) this.table.outdate(this.table.versionOf(high, low));
  }

  collect(): void {
    this.flows.collect();
    for (const port of this.ports) port?.collectOverflows();
  }

  private beginEpoch(port: KernelPort): boolean {
    const programs = port.programs ?? port.start();
    if (!programs) return false;
    if (this.withFlows.size === 0) this.renew();
    programs.setDeadlines(...this.deadlinesNs);
    this.withFlows.add(port);
    programs.epoch = this.table.newEpoch();
    // It outlives the switch until its places in the table are free.
    this.timer ??= setInterval(() => this.tick(), TICK_MS).unref();
    return true;
  }

  private tick(): void {
    this.core.advance(performance.now());
    for (const port of this.withFlows)
      if (port.programs?.bypassed) port.giveUp('its tc filter was removed, or another takes frames first');
    this.flows.sweep();
    if (this.flows.size > 0) return this.renew();
    this.invalidate();
    clearInterval(this.timer);
    this.timer = undefined;
  }

  private renew(): void {
    const [nowNs, nowMs] = [process.hrtime.bigint(), performance.now()];
    const toNs = (ms: number): bigint => nowNs + BigInt(Math.floor((ms - MARGIN_MS - nowMs) * 1e6));
    // Past a deadline, frames have gone to the sockets. Their flows must wait for them again.
    if (nowMs >= this.deadlineMs - 2 * MARGIN_MS) this.invalidate();
    this.deadlineMs = Math.min(nowMs + LEASE_MS, this.core.control.leaseEndsMs);
    this.deadlinesNs = [toNs(nowMs + LEASE_MS), toNs(this.deadlineMs)];
    for (const { programs } of this.withFlows) programs?.setDeadlines(...this.deadlinesNs);
  }
}

// One switch's flows in the table: caching a verdict, counting what the kernel did with it, and letting it go.
import { read16, read32 } from '../../wire/bytes.js';
import { DESTINATION, ETHER_TYPE, SOURCE } from '../../wire/ethernet.js';
import { TAG_BYTES } from '../../wire/tag.js';
import type { Verdict } from '../core/forwarding.js';
import type { RuleEntry } from '../core/rules/rule-entry.js';
import type { SwitchCore } from '../core/switch-core.js';
import type { SwitchPort } from '../core/switch-port.js';
import type { FlowTable } from './flow-table.js';
import type { KernelPort } from './kernel-port.js';
import { FLOW, KEY_WORDS, NEEDS_LEASE, POP_TAG } from './layout.js';

/** After this a silent flow gives up its place. Its next frame takes the sockets, and brings it back. */
const IDLE_MS = 10_000;

interface Flow {
  readonly at: number;
  readonly ingress: KernelPort;
  readonly egress: SwitchPort;
  readonly rule: RuleEntry | undefined;
  /** The source, as in the MAC table. */
  readonly high: number;
  readonly low: number;
  readonly ingressTagBytes: number;
  readonly egressTagBytes: number;
  usedMs: number;
  retired: boolean;
}

const key = new Int32Array(KEY_WORDS);
const header = new Uint8Array(key.buffer, FLOW.header * 4);
const tpid = new Uint16Array(1);
const tpidBytes = new Uint8Array(tpid.buffer);

export class Flows {
  private list: Flow[] = [];

  constructor(
    private readonly core: SwitchCore,
    private readonly table: FlowTable,
  ) {}

  /** Those that hold a place, in use or not. */
  get size(): number {
    return this.list.length;
  }

  get current(): number {
    return this.list.reduce((count, flow) => count + Number(this.isCurrent(flow)), 0);
  }

  /** Caches the verdict on the frame at `frameAt`, unless that is done or the table has no room for it. */
  add(
    ingress: KernelPort,
    egress: KernelPort,
    { vlan, tagBytes, rule }: Verdict,
    tag: number,
    bytes: Uint8Array,
    frameAt: number,
  ): void {
    const { table } = this;
    const programs = ingress.programs!;
    readKey(programs.epoch, bytes, frameAt, tagBytes);
    const at = table.placeFor(key);
    if (at === 0) return;

    const highOf = (address: number): number => (vlan << 16) | read16(bytes, frameAt + address);
    const lowOf = (address: number): number => read32(bytes, frameAt + address + 2);
    const { port, link } = egress.sockets;
    const sameTag = tag === (tagBytes && read32(bytes, frameAt + ETHER_TYPE));
    const retag = sameTag ? 0 : (tagBytes && POP_TAG) | (tag & 0xffff);
    table.insert(at, key, {
      egress: link.index,
      action: retag | (port.edge && ingress.sockets.port.edge ? 0 : NEEDS_LEASE),
      maxLength: egress.maxLength,
      queued: programs.queued,
      sourceVersion: table.versionOf(highOf(SOURCE), lowOf(SOURCE)),
      destinationVersion: table.versionOf(highOf(DESTINATION), lowOf(DESTINATION)),
    });
    this.list.push({
      at,
      ingress,
      egress: port,
      rule,
      high: highOf(SOURCE),
      low: lowOf(SOURCE),
      ingressTagBytes: tagBytes,
      egressTagBytes: tag && TAG_BYTES,
      usedMs: this.core.nowMs,
      retired: false,
    });
  }

  /** Counts the kernel's frames, and keeps their sources learned, as `SwitchCore.receive` would have. */
  collect(): void {
    const { table: macTable, nowMs } = this.core;
    for (const flow of this.list) {
      const counts = this.table.takeCounts(flow.at);
      if (!counts) continue;
      const { frames, bytes } = counts;
      const { number, counters } = flow.ingress.sockets.port;
      counters.rxFrames += frames;
      counters.rxBytes += bytes + frames * flow.ingressTagBytes;
      flow.egress.counters.txFrames += frames;
      flow.egress.counters.txBytes += bytes + frames * flow.egressTagBytes;
      flow.rule?.credit(frames, bytes + frames * flow.ingressTagBytes, nowMs);
      flow.usedMs = nowMs;
      // It may have moved or been flushed since.
      if (macTable.lookup(flow.high, flow.low) === number) macTable.learn(flow.high, flow.low, number, nowMs);
    }
  }

  /** Retires the flows that are outdated or silent, and frees those that the last sweep retired. */
  sweep(): void {
    this.collect();
    this.list = this.list.filter((flow) => {
      if (flow.retired) return void this.table.free(flow.at);
      flow.retired = !this.isCurrent(flow) || this.core.nowMs - flow.usedMs >= IDLE_MS;
      if (flow.retired) this.table.retire(flow.at);
      return true;
    });
  }

  private isCurrent({ at, ingress }: Flow): boolean {
    return this.table.isCurrent(at, ingress.programs?.epoch ?? 0);
  }
}

/** As the socket's filter does. */
function readKey(epoch: number, bytes: Uint8Array, at: number, tagBytes: number): void {
  key[FLOW.epoch] = epoch;
  tpidBytes[0] = bytes[at + ETHER_TYPE]!;
  tpidBytes[1] = bytes[at + ETHER_TYPE + 1]!;
  key[FLOW.tag] = tagBytes && (tpid[0]! << 16) | read16(bytes, at + ETHER_TYPE + 2);
  for (let index = 0; index < ETHER_TYPE; index++) header[index] = bytes[at + index]!;
  header[ETHER_TYPE] = bytes[at + ETHER_TYPE + tagBytes]!;
  header[ETHER_TYPE + 1] = bytes[at + ETHER_TYPE + tagBytes + 1]!;
}

// The two faults that keep a port out of the tree under any protocol: BPDU guard, and a neighbour
// whose spanning tree we cannot speak.
import type { Port } from '../../../proto/model.js';
import type { ControlMessage } from '../../../wire/control.js';
import { bridgeIdOf, sameBridge } from '../../../wire/vector.js';

export type Family = 'pstp' | 'ieee';

const MISSED_HELLOS = 3;
const USUAL_HELLO_S = 2;
const MAX_HELLO_S = 10;

/** How long a neighbour counts as there after this message: three of its hellos. */
export function lifeMsOf(message: ControlMessage): number {
  const helloS = 'times' in message ? message.times.helloS : USUAL_HELLO_S;
  return MISSED_HELLOS * 1000 * Math.min(Math.max(helloS, USUAL_HELLO_S), MAX_HELLO_S);
}

/** Make a new one whenever the port's link changes: that is what clears a guard. */
export class PortGuard {
  private tripped: boolean;
  private mismatchEndsMs = -Infinity;
  /** The ID of the last bridge that sent a PPDU. */
  private pstpBridgeId: string | undefined;

  constructor(
    private readonly family: Family,
    private readonly port: Port,
  ) {
    this.tripped = port.problem === 'bpdu-guard';
  }

  /** Notes a message that arrived at `atMs`, and says whether it is one for the protocol to read. */
  hear(message: ControlMessage, atMs: number): boolean {
    if (message.kind === 'ppdu') this.pstpBridgeId = message.vector.bridgeId;
    if (message.kind === 'hpdu' && !this.believesHello(message.source)) return false;
    this.tripped ||= this.port.bpduGuard;
    const family = message.kind === 'hpdu' || message.kind === 'ppdu' ? 'pstp' : 'ieee';
    if (family !== this.family) this.mismatchEndsMs = atMs + lifeMsOf(message);
    return family === this.family && !this.tripped;
  }

  /** The word to publish while the port must block, else empty. */
  problem(nowMs: number): '' | 'bpdu-guard' | 'mismatch' {
    if (this.tripped) return 'bpdu-guard';
    return nowMs < this.mismatchEndsMs ? 'mismatch' : '';
  }

  /** The reason to publish beside a problem. */
  reason(): string {
    if (this.tripped) return 'BPDU guard: it heard a bridge. Take the port down and up to clear this';
    const [theirs, ours] =
      this.family === 'pstp' ? ['IEEE STP or RSTP', 'PSTP'] : ['PSTP', 'IEEE STP or RSTP'];
    return `protocol mismatch: a neighbour speaks ${theirs}, and this bridge ${ours}`;
  }

  /** When the problem ends by itself. */
  deadlineMs(nowMs: number): number {
    return this.problem(nowMs) === 'mismatch' ? this.mismatchEndsMs : Infinity;
  }

  /** IEEE bridges forward an HPDU from any host. It only shows that the sender of a PPDU is still there. */
  private believesHello(source: string): boolean {
    if (this.family === 'pstp') return true;
    return this.pstpBridgeId !== undefined && sameBridge(this.pstpBridgeId, bridgeIdOf(0, source));
  }
}

// The two faults that keep a port out of the tree under any protocol: BPDU guard, and a neighbour
// whose spanning tree we cannot speak.
import type { Port } from '../../../proto/model.js';
import type { ControlMessage } from '../../../wire/control.js';

export type Family = 'pstp' | 'ieee';

/** A mismatch lasts for three of the stranger's hellos after it was last heard. */
const MISSED_HELLOS = 3;
const USUAL_HELLO_S = 2;
const MAX_HELLO_S = 10;

/** Make a new one whenever the port's link changes: that is what clears a guard. */
export class PortGuard {
  private tripped: boolean;
  private mismatchEndsMs = -Infinity;

  constructor(
    private readonly family: Family,
    private readonly port: Port,
  ) {
    this.tripped = port.problem === 'bpdu-guard';
  }

  /** Notes a message that arrived at `atMs`, and says whether it is one for the protocol to read. */
  hear(message: ControlMessage, atMs: number): boolean {
    this.tripped ||= this.port.bpduGuard;
    const family = message.kind === 'hpdu' || message.kind === 'ppdu' ? 'pstp' : 'ieee';
    if (family !== this.family) {
      const helloS = 'times' in message ? message.times.helloS : USUAL_HELLO_S;
      this.mismatchEndsMs =
        atMs + MISSED_HELLOS * 1000 * Math.min(Math.max(helloS, USUAL_HELLO_S), MAX_HELLO_S);
    }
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
}

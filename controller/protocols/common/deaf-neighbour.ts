// Notices a neighbour that does not hear a designated port: it repeats a losing claim, however often it is answered.
import { formatVector, type Vector } from '../../../wire/vector.js';
import { compareVectors, sameSender } from './election.js';

/** Some may be lost, and a bridge that is changing from RSTP to STP ignores the first. */
const ANSWERS = 3;

interface Rival {
  readonly vector: Vector;
  readonly sinceMs: number;
  endsMs: number;
  answers: number;
  deaf: boolean;
}

export class DeafNeighbour {
  /** One is enough to report. On a hub, the next gets its turn when this one stops. */
  private rival: Rival | undefined;

  /** `patienceMs` is longer than a neighbour that does hear can take to give way. */
  constructor(
    private readonly patienceMs: number,
    private readonly compare = compareVectors,
  ) {}

  /** The word to publish, else empty. */
  get problem(): '' | 'unheard' {
    return this.rival?.deaf ? 'unheard' : '';
  }

  /** The reason to publish beside the problem. */
  get reason(): string | undefined {
    if (!this.rival?.deaf) return undefined;
    return `a neighbour does not hear this port: it keeps claiming the link with a worse vector (${formatVector(this.rival.vector)})`;
  }

  /** When the problem ends by itself. */
  get deadlineMs(): number {
    return this.rival?.deaf ? this.rival.endsMs : Infinity;
  }

  /** Notes a claim that its sender would not make if it heard this port. It holds for `lifeMs`. */
  hearLosing(vector: Vector, lifeMs: number, atMs: number): void {
    this.age(atMs);
    if (this.rival && this.compare(this.rival.vector, vector) !== 0) this.hearOther(vector);
    const rival = (this.rival ??= { vector, sinceMs: atMs, endsMs: atMs, answers: 0, deaf: false });
    if (!sameSender(rival.vector, vector)) return;
    rival.endsMs = atMs + lifeMs;
    rival.deaf = rival.answers >= ANSWERS && atMs - rival.sinceMs >= this.patienceMs;
  }

  /** Notes any other message with a vector. */
  hearOther(vector: Vector): void {
    if (this.rival && sameSender(this.rival.vector, vector)) this.forget();
  }

  /** The port has sent a message with this vector. */
  noteSent(vector: Vector): void {
    if (this.rival && this.compare(vector, this.rival.vector) < 0) this.rival.answers++;
    else this.forget();
  }

  age(nowMs: number): void {
    if (this.rival && nowMs >= this.rival.endsMs) this.forget();
  }

  /** For when the port is designated no longer. */
  forget(): void {
    this.rival = undefined;
  }
}

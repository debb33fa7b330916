// The timer values that BPDUs carry.
import type { Bridge } from '../../../proto/model.js';
import type { BpduTimes } from '../../../wire/bpdu.js';

/** Inside an MST region, hops are counted in place of the message age. */
export interface Times extends BpduTimes {
  readonly remainingHops?: number;
}

/**
 * An RSTP neighbour ages a bridge out three hello times after its last BPDU, or a second sooner if it
 * counts in ticks. A hung controller's ports stay open for up to one hello interval and one lease after
 * that BPDU. The lease ends first only from 2 s up, so a bridge that sends every second still says 2.
 */
const MIN_ADVERTISED_HELLO_S = 2;
const MIN_HELLO_S = 1;
const MAX_HELLO_S = 10;
/** The least that a Linux bridge can be given. The standard's least is 4. */
const MIN_FORWARD_DELAY_S = 2;

export function advertisedHelloS(helloS: number): number {
  return Math.max(helloS, MIN_ADVERTISED_HELLO_S);
}

/** What the bridge says while it is the root. */
export function bridgeTimes({ maxAgeS, helloS, forwardDelayS }: Bridge): BpduTimes {
  return { messageAgeS: 0, maxAgeS, helloS: advertisedHelloS(helloS), forwardDelayS };
}

/** Received values, kept from opening a port at once or from holding a silent bridge's word for minutes. */
export function boundedTimes({ messageAgeS, maxAgeS, helloS, forwardDelayS, remainingHops }: Times): Times {
  return {
    remainingHops,
    messageAgeS,
    maxAgeS,
    helloS: Math.min(Math.max(helloS, MIN_HELLO_S), MAX_HELLO_S),
    forwardDelayS: Math.max(forwardDelayS, MIN_FORWARD_DELAY_S),
  };
}

export function sameTimes(a: Times, b: Times): boolean {
  return (
    a.remainingHops === b.remainingHops &&
    a.messageAgeS === b.messageAgeS &&
    a.maxAgeS === b.maxAgeS &&
    a.helloS === b.helloS &&
    a.forwardDelayS === b.forwardDelayS
  );
}

/** How long RSTP and MSTP keep what comes with these times. */
export function lifetimeS({ messageAgeS, maxAgeS, helloS, remainingHops }: Times): number {
  const spent = remainingHops === undefined ? Math.round(messageAgeS + 1) > maxAgeS : remainingHops <= 1;
  return spent ? 0 : 3 * helloS;
}

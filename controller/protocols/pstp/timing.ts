// PSTP's timers. They depend on one another; docs/pstp.md has the argument that ties them together.
import { LEASE_MS } from '../../../proto/model.js';
import { PPDU_TIMERS } from '../../../wire/ppdu.js';

/** Between HPDUs, and between a designated port's PPDUs. */
export const HELLO_MS = 1000;
/** Between the PPDUs of the slowest implementations. */
const SLOW_HELLO_MS = PPDU_TIMERS.helloS * 1000;

/** Five missed HPDUs, and half a period so that a late fifth still counts. */
export const SILENCE_MS = 5.5 * HELLO_MS;
/** A neighbour that greets us, but missed three of the slowest PPDUs, is no longer designated. */
export const QUIET_MS = 3 * SLOW_HELLO_MS + HELLO_MS / 2;
export const MAX_AGE_MS = PPDU_TIMERS.maxAgeS * 1000;
/** How long a neighbour that no longer hears us may go on believing our last words. */
export const DEAF_MS = SILENCE_MS + HELLO_MS / 2;

/** A designated port that has not answered a rival by now is gone. */
export const ANSWER_MS = 400;
/** What arrives this long after a PPDU of ours was sent by a neighbour that has acted on it. */
export const REACTION_MS = 450;
/** Room for every neighbour to react and then send an HPDU. */
export const HOLD_DOWN_MS = 1500;
/** Before an alternate port replaces a lost root port: floods that crossed the lost link must not get in again. */
export const FAILOVER_MS = 30;
/** Between flushes. Short enough that a failover just after another change is still a quick one. */
export const FLUSH_GAP_MS = 50;
/** A rival that has sent nothing for this long has given way. */
export const DISPUTE_MS = HELLO_MS + 200;
/** Long enough to hear the slowest implementation once. */
export const LISTEN_MS = SLOW_HELLO_MS + 200;
/** Long enough to outlast a bridge whose controller hung just before it could answer our first PPDU. */
export const SHARED_LISTEN_MS = LEASE_MS + 100;

/** Between the copies of a PPDU that must not be missed. */
export const REPEAT_MS = 250;
/** A claim that pauses for longer than this starts anew. */
export const CLAIM_GAP_MS = SLOW_HELLO_MS + HELLO_MS / 2;
/** A losing claim that lasts this long comes from a bridge that sends on all its ports. */
export const STEADY_MS = 3000;

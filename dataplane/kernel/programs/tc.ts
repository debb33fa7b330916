// The program on a port's tc ingress, which forwards.
import { TPID_DOT1Q } from '../../../wire/tag.js';
import { LITTLE_ENDIAN } from '../../io/byte-order.js';
import { POP_TAG } from '../layout.js';
import {
  alu32,
  alu64,
  atomicAdd,
  call,
  type Code,
  exit,
  goto,
  if32,
  if64,
  load,
  pointTo,
  store,
} from './assembler.js';
import { begin, handover, type Maps, port, times } from './context.js';

/** To tc: on to the next filter. */
const TC_NEXT = -1;
const DOT1Q_IN_MEMORY = LITTLE_ENDIAN ? TPID_DOT1Q >> 8 : TPID_DOT1Q;

/** The longest that a sender is held for the sockets to catch up, and a bound on the polls for the verifier. */
const CATCH_UP_NS = 20_000;
const CATCH_UP_POLLS = 100;

/** Carries out the filter's verdict. Without a filter, as after the dataplane's death, it forwards nothing. */
export function tcProgram(maps: Maps): Code {
  return [
    begin(maps, 'next'),
    load('u32', 'r8', handover('egress')),
    if32('r8', '==', 0, 'queued'),
    store('u32', handover('egress'), 0),
    load('u32', 'r9', handover('action')),
    retag(),
    // bpf_redirect_peer would be quicker, but skips the egress's captures.
    alu64('r1', '=', 'r8'),
    alu64('r2', '=', 0),
    call('redirect'),
    exit('r0'),

    'queued',
    alu64('r1', '=', 1),
    atomicAdd('u32', port('queued'), 'r1'),
    catchUp(),
    'next',
    exit(TC_NEXT),
  ];
}

/** A steady sender never leaves the ring empty, and its flow would wait for ever. So it is held for a moment. */
function catchUp(): Code {
  return [
    load('u32', 'r1', handover('catchUp')),
    if32('r1', '==', 0, 'next'),
    store('u32', handover('catchUp'), 0),
    call('timeNs'),
    pointTo('r8', ['r0', CATCH_UP_NS]),
    alu64('r9', '=', CATCH_UP_POLLS),
    'poll',
    load('u32', 'r1', port('queued')),
    load('u32', 'r2', port('sent')),
    if32('r1', '==', 'r2', 'next'),
    times(8, () => call('timeNs')), // so that the polls can fill the time
    if64('r0', '>', 'r8', 'next'),
    alu64('r9', '-=', 1),
    if64('r9', '!=', 0, 'poll'),
  ];
}

/** With the action in r9. */
function retag(): Code {
  return [
    if32('r9', '&', POP_TAG, 'pop'),
    goto('popped'),
    'pop',
    alu64('r1', '=', 'r6'),
    call('vlanPop'),
    'popped',
    alu32('r9', '&=', 0xffff),
    if32('r9', '==', 0, 'tagged'),
    alu64('r1', '=', 'r6'),
    alu64('r2', '=', DOT1Q_IN_MEMORY),
    alu64('r3', '=', 'r9'),
    call('vlanPush'),
    'tagged',
  ];
}

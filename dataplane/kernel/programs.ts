// A port's two programs. A packet socket sees a frame before tc does, and two lookups could disagree. So the
// socket's filter alone looks up, and leaves its verdict for the tc program, which runs next on the same processor.
import { HEADER_BYTES } from '../../wire/ethernet.js';
import { TPID_DOT1Q } from '../../wire/tag.js';
import { LITTLE_ENDIAN } from '../io/byte-order.js';
import { socketFilter } from '../io/socket-filters.js';
import {
  type Address,
  alu32,
  alu64,
  atomicAdd,
  call,
  type Code,
  exit,
  fromClassic,
  goto,
} from './assembler.js';
import { if32, if64, load, loadMap, pointTo, store } from './assembler.js';
import {
  FIRST_FLOW,
  FLOW,
  FLOW_WORDS,
  HASH_BITS,
  KEY_WORDS,
  MIXER,
  MULTIPLIERS,
  NEEDS_LEASE,
} from './layout.js';
import { FRAME_BITS, POP_TAG, PORT, PROBES, VERSIONS } from './layout.js';

/** File descriptors of the maps. */
export interface Maps {
  readonly table: number;
  readonly port: number;
  readonly handover: number;
  readonly controlRing: number;
}

/** In `struct __sk_buff`. The kernel has moved an 802.1Q or 802.1ad tag there already. */
const SKB = { length: 0, hasTag: 20, tci: 24, tpid: 28, segmentBytes: 176 };
/** What the filter leaves for the tc program, in words. */
const HANDOVER = { egress: 0, action: 1, catchUp: 2 };
export const HANDOVER_BYTES = 12;
const CONTROL_BYTES = { small: 64, large: 2048 };
/** To tc: on to the next filter. */
const TC_NEXT = -1;
const DOT1Q_IN_MEMORY = LITTLE_ENDIAN ? TPID_DOT1Q >> 8 : TPID_DOT1Q;

/** The longest that a sender is held for the sockets to catch up, and a bound on the polls for the verifier. */
const CATCH_UP_NS = 20_000;
const CATCH_UP_POLLS = 100;

// Both programs keep the frame in r6, the port in r7 and the handover in r9. The filter has its flow in r8.
const skb = (field: keyof typeof SKB): Address => ['r6', SKB[field]];
const port = (field: keyof typeof PORT): Address => ['r7', PORT[field] * 4];
const flow = (field: keyof typeof FLOW): Address => ['r8', FLOW[field] * 4];
const handover = (field: keyof typeof HANDOVER): Address => ['r9', HANDOVER[field] * 4];
const key = (word: number): Address => ['r10', (word - KEY_WORDS) * 4];
const times = (count: number, code: (index: number) => Code): Code =>
  Array.from({ length: count }, (_, index) => code(index));

/** Refuses the frames that the kernel will forward, queues control frames apart, and takes the rest. */
export function filterProgram(maps: Maps): Code {
  return [
    begin(maps, 'socket'),
    checkHandover(),
    readKey(),
    findFlow(maps),
    checkFlow(maps),
    checkOrder(),
    load('u32', 'r1', skb('length')),
    alu64('r1', '<<=', FRAME_BITS),
    alu64('r1', '|=', 1),
    atomicAdd('u64', flow('counts'), 'r1'),
    load('u64', 'r1', flow('egress')), // with the action
    store('u64', handover('egress'), 'r1'),
    exit(0),
    'socket',
    fromClassic(socketFilter('data'), 'control'),
    'control',
    queueControl(maps),
  ];
}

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

function begin(maps: Maps, otherwise: string): Code {
  return [
    alu64('r6', '=', 'r1'),
    loadMap('r7', maps.port, 'value'),
    loadMap('r1', maps.handover, 'map'),
    store('u32', key(0), 0),
    pointTo('r2', key(0)),
    call('mapLookup'),
    if64('r0', '==', 0, otherwise),
    alu64('r9', '=', 'r0'),
  ];
}

/** If somebody has removed the tc program, or put a filter before it, the port must go back to its socket. */
function checkHandover(): Code {
  return [
    load('u32', 'r1', handover('egress')),
    if32('r1', '==', 0, 'was taken'),
    store('u32', handover('egress'), 0),
    store('u32', port('bypassed'), 1),
    'was taken',
    load('u32', 'r1', port('bypassed')),
    if32('r1', '!=', 0, 'socket'),
  ];
}

function readKey(): Code {
  return [
    load('u32', 'r1', port('epoch')),
    if32('r1', '==', 0, 'socket'),
    store('u32', key(FLOW.epoch), 'r1'),
    storeTag(key(FLOW.tag), 'key'),
    alu64('r1', '=', 'r6'),
    alu64('r2', '=', 0),
    pointTo('r3', key(FLOW.header)),
    // Whole words, since the processor stalls on reading one that was written in parts.
    alu64('r4', '=', HEADER_BYTES + 2),
    call('loadBytes'),
    if32('r0', '!=', 0, 'socket'),
    load('u32', 'r1', key(KEY_WORDS - 1)),
    alu32('r1', '&=', LITTLE_ENDIAN ? 0xffff : ~0xffff),
    store('u32', key(KEY_WORDS - 1), 'r1'),
  ];
}

function storeTag(to: Address, label: string): Code {
  return [
    load('u32', 'r1', skb('hasTag')),
    if32('r1', '==', 0, `has tag for ${label}`),
    load('u32', 'r1', skb('tpid')),
    alu32('r1', '<<=', 16),
    load('u32', 'r2', skb('tci')),
    alu32('r1', '|=', 'r2'),
    `has tag for ${label}`,
    store('u32', to, 'r1'),
  ];
}

/** Writes a `Record` of control-ring.c. The verifier wants its size fixed, so there is a small one and a large one. */
function queueControl(maps: Maps): Code {
  const record = (bytes: number): Code => [
    loadMap('r1', maps.controlRing, 'map'),
    alu64('r2', '=', 8 + bytes),
    alu64('r3', '=', 0),
    call('ringReserve'),
    if64('r0', '==', 0, 'overflow'),
    alu64('r8', '=', 'r0'),
    store('u32', ['r8', 0], 'r9'),
    storeTag(['r8', 4], `${bytes}`),
    if64('r9', '>', bytes, 'submit'),
    if64('r9', '<=', 1, 'submit'),
    alu64('r1', '=', 'r6'),
    alu64('r2', '=', 0),
    pointTo('r3', ['r8', 8]),
    alu64('r4', '=', 'r9'),
    call('loadBytes'),
    goto('submit'),
  ];
  return [
    load('u32', 'r9', skb('length')),
    if64('r9', '>', CONTROL_BYTES.small, 'large'),
    record(CONTROL_BYTES.small),
    'large',
    record(CONTROL_BYTES.large),
    'submit',
    alu64('r1', '=', 'r8'),
    alu64('r2', '=', 0),
    call('ringSubmit'),
    exit(0),
    'overflow',
    alu64('r1', '=', 1),
    atomicAdd('u32', port('controlOverflows'), 'r1'),
    exit(0),
  ];
}

/** As `FlowTable.placeFor` does. */
function findFlow(maps: Maps): Code {
  return [
    alu32('r2', '=', 0),
    times(KEY_WORDS, (word) => [
      load('u32', 'r1', key(word)),
      alu32('r1', '*=', MULTIPLIERS[word]!),
      alu32('r2', '+=', 'r1'),
    ]),
    alu32('r1', '=', 'r2'),
    alu32('r1', '>>=', 15),
    alu32('r2', '^=', 'r1'),
    alu32('r2', '*=', MIXER),
    alu32('r2', '>>=', 32 - HASH_BITS),
    alu64('r2', '&=', 2 ** HASH_BITS - 1), // for the verifier
    alu64('r2', '<<=', Math.log2(FLOW_WORDS * 4)),
    loadMap('r8', maps.table, 'value'),
    alu64('r8', '+=', FIRST_FLOW * 4),
    alu64('r8', '+=', 'r2'),
    times(PROBES, (probe) => [
      times(KEY_WORDS, (word) => [
        load('u32', 'r1', key(word)),
        load('u32', 'r2', ['r8', word * 4]),
        if32('r1', '!=', 'r2', `probed ${probe}`),
      ]),
      goto('found'),
      `probed ${probe}`,
      alu64('r8', '+=', FLOW_WORDS * 4),
    ]),
    goto('socket'),
    'found',
  ];
}

/** Neither address has moved, the frame fits, and the deadline is ahead. */
function checkFlow(maps: Maps): Code {
  return [
    load('u32', 'r3', flow('versionSum')),
    times(2, (half) => [
      load('u16', 'r2', ['r8', FLOW.versions * 4 + half * 2]),
      alu64('r2', '&=', VERSIONS - 1),
      alu64('r2', '<<=', 2),
      loadMap('r1', maps.table, 'value'),
      alu64('r1', '+=', 'r2'),
      load('u32', 'r1', ['r1', 0]),
      alu32('r3', '-=', 'r1'),
    ]),
    if32('r3', '!=', 0, 'socket'),

    load('u32', 'r1', skb('length')),
    load('u32', 'r2', flow('maxLength')),
    if32('r1', '<=', 'r2', 'fits'),
    load('u32', 'r1', skb('segmentBytes')),
    if32('r1', '==', 0, 'socket'),
    'fits',

    call('coarseTimeNs'),
    load('u64', 'r1', port('leaseDeadline')),
    load('u32', 'r2', flow('action')),
    if32('r2', '&', NEEDS_LEASE, 'has deadline'),
    load('u64', 'r1', port('deadline')),
    'has deadline',
    if64('r0', '>', 'r1', 'socket'),
  ];
}

/** A new flow must not overtake its frames in the ring. It waits until the port has been seen to have none there. */
function checkOrder(): Code {
  return [
    load('u32', 'r1', flow('waiting')),
    if32('r1', '==', 0, 'in order'),
    load('u32', 'r1', port('caughtUp')),
    load('u32', 'r2', flow('queued')),
    alu32('r1', '-=', 'r2'),
    if32('r1', 'signed >', 0, 'take over'),
    load('u32', 'r1', port('queued')),
    load('u32', 'r2', port('sent')),
    if32('r1', '==', 'r2', 'caught up'),
    store('u32', handover('catchUp'), 1),
    goto('socket'),
    'caught up',
    store('u32', port('caughtUp'), 'r1'),
    'take over',
    store('u32', flow('waiting'), 0),
    'in order',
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

// The filter of a port's data socket, which finds a frame's flow.
import { HEADER_BYTES } from '../../../wire/ethernet.js';
import { LITTLE_ENDIAN } from '../../io/byte-order.js';
import { socketFilter } from '../../io/socket-filters.js';
import {
  FIRST_FLOW,
  FLOW,
  FLOW_WORDS,
  FRAME_BITS,
  HASH_BITS,
  KEY_WORDS,
  MIXER,
  MULTIPLIERS,
  NEEDS_LEASE,
  PROBES,
  VERSIONS,
} from '../layout.js';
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
  if32,
  if64,
  load,
  loadMap,
  pointTo,
  store,
} from './assembler.js';
import { begin, handover, key, type Maps, port, skb, times } from './context.js';

const CONTROL_BYTES = { small: 64, large: 2048 };

/** It keeps its flow in r8. */
const flow = (field: keyof typeof FLOW): Address => ['r8', FLOW[field] * 4];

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

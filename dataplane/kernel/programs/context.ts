// What a port's two programs share. A packet socket sees a frame before tc does, and two lookups could disagree. So the
// socket's filter alone looks up, and leaves its verdict for the tc program, which runs next on the same processor.
import { KEY_WORDS, PORT } from '../layout.js';
import { type Address, alu64, call, type Code, if64, loadMap, pointTo, store } from './assembler.js';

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

// Both programs keep the frame in r6, the port in r7 and the handover in r9.
export const skb = (field: keyof typeof SKB): Address => ['r6', SKB[field]];
export const port = (field: keyof typeof PORT): Address => ['r7', PORT[field] * 4];
export const handover = (field: keyof typeof HANDOVER): Address => ['r9', HANDOVER[field] * 4];
export const key = (word: number): Address => ['r10', (word - KEY_WORDS) * 4];
export const times = (count: number, code: (index: number) => Code): Code =>
  Array.from({ length: count }, (_, index) => code(index));

export function begin(maps: Maps, otherwise: string): Code {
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

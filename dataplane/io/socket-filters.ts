// Classic BPF that sorts a port's frames onto two sockets, so that a flood of data frames cannot
// crowd out BPDUs. This only picks a queue: the forwarding decision sees every frame from both.
import { TYPE_IPV4 } from '../../wire/ethernet.js';
import { HPDU_PAYLOAD } from '../../wire/hpdu.js';
import { LITTLE_ENDIAN } from './byte-order.js';

const LOAD_WORD = 0x20;
const LOAD_HALF = 0x28;
const LOAD_BYTE = 0x30;
const LOAD_LENGTH = 0x80;
const IF_EQUAL = 0x15;
const IF_GREATER = 0x25;
const RETURN = 0x06;
const WHOLE_FRAME = 0xffffffff;

/**
 * The socket priority of the control frames that we send. Qdiscs read its low four bits, TC_PRIO_CONTROL. The bit
 * above tells them from the machine's own IGMP and MLD, which have that too.
 */
export const CONTROL_PRIORITY = 0x17;

type Label = 'next' | 'hpdu' | 'control' | 'data';
type Instruction = [code: number, value: number, ifTrue?: Label, ifFalse?: Label];

const RESERVED_ADDRESS: Instruction[] = [
  [LOAD_WORD, 0],
  [IF_EQUAL, 0x0180c200, 'next', 'hpdu'],
  [LOAD_HALF, 4],
  [IF_GREATER, 0x0f, 'data', 'control'],
];

const HPDU: Instruction[] = [
  [IF_EQUAL, 0xffffffff, 'next', 'data'],
  [LOAD_HALF, 12],
  [IF_EQUAL, TYPE_IPV4, 'next', 'data'],
  [LOAD_LENGTH, 0], // A load past the end would drop the frame from both sockets, uncounted.
  [IF_GREATER, 14, 'next', 'data'],
  [LOAD_BYTE, 14],
  [IF_EQUAL, HPDU_PAYLOAD, 'control', 'data'],
];

/** An array of `struct sock_filter` that accepts one socket's frames. */
export function socketFilter(socket: 'data' | 'control'): Uint8Array {
  const program: Instruction[] = [
    ...RESERVED_ADDRESS,
    ...HPDU,
    [RETURN, socket === 'control' ? WHOLE_FRAME : 0],
    [RETURN, socket === 'data' ? WHOLE_FRAME : 0],
  ];
  const view = new DataView(new ArrayBuffer(program.length * 8));
  program.forEach(([code, value, ifTrue = 'next', ifFalse = 'next'], index) => {
    const targets = {
      next: index + 1,
      hpdu: RESERVED_ADDRESS.length,
      control: program.length - 2,
      data: program.length - 1,
    };
    view.setUint16(index * 8, code, LITTLE_ENDIAN);
    view.setUint8(index * 8 + 2, targets[ifTrue] - index - 1);
    view.setUint8(index * 8 + 3, targets[ifFalse] - index - 1);
    view.setUint32(index * 8 + 4, value, LITTLE_ENDIAN);
  });
  return new Uint8Array(view.buffer);
}

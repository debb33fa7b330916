// As much of eBPF's instruction set (RFC 9669) as the fast path uses, so that building needs no clang.
import { LITTLE_ENDIAN } from '../../io/byte-order.js';

export type Register = `r${0 | 1 | 2 | 3 | 4 | 5 | 6 | 7 | 8 | 9 | 10}`;
type Operand = Register | number;
/** A base register, and a distance from it in bytes. */
export type Address = readonly [Register, number];

interface Instruction {
  readonly code: number;
  readonly dst?: Register;
  readonly src?: Register;
  /** Bytes, or the label to jump to. */
  readonly offset?: number | string;
  readonly immediate?: number;
}

/** Instructions, with strings as labels between them. */
export type Code = Instruction | string | readonly Code[];

const CLASS = {
  ld: 0x00,
  ldx: 0x01,
  st: 0x02,
  stx: 0x03,
  alu32: 0x04,
  jmp64: 0x05,
  jmp32: 0x06,
  alu64: 0x07,
};
const SIZE = { u16: 0x08, u32: 0x00, u64: 0x18 };
const MODE = { memory: 0x60, atomic: 0xc0 };
const ALU = {
  '+=': 0x00,
  '-=': 0x10,
  '*=': 0x20,
  '|=': 0x40,
  '&=': 0x50,
  '<<=': 0x60,
  '>>=': 0x70,
  '^=': 0xa0,
  '=': 0xb0,
};
const JUMP = { '==': 0x10, '>': 0x20, '&': 0x40, '!=': 0x50, '<=': 0xb0, 'signed >': 0x60 };
const FROM_REGISTER = 0x08;
const HELPERS = {
  mapLookup: 1,
  timeNs: 5,
  vlanPush: 18,
  vlanPop: 19,
  redirect: 23,
  loadBytes: 26,
  ringReserve: 131,
  ringSubmit: 132,
  coarseTimeNs: 160,
};

function withOperand(code: number, dst: Register, operand: Operand, offset?: string): Instruction {
  return typeof operand === 'number'
    ? { code, dst, offset, immediate: operand }
    : { code: code | FROM_REGISTER, dst, offset, src: operand };
}

export const alu32 = (dst: Register, operation: keyof typeof ALU, operand: Operand): Code =>
  withOperand(CLASS.alu32 | ALU[operation], dst, operand);

export const alu64 = (dst: Register, operation: keyof typeof ALU, operand: Operand): Code =>
  withOperand(CLASS.alu64 | ALU[operation], dst, operand);

export const if32 = (dst: Register, test: keyof typeof JUMP, operand: Operand, label: string): Code =>
  withOperand(CLASS.jmp32 | JUMP[test], dst, operand, label);

export const if64 = (dst: Register, test: keyof typeof JUMP, operand: Operand, label: string): Code =>
  withOperand(CLASS.jmp64 | JUMP[test], dst, operand, label);

export const goto = (label: string): Code => ({ code: CLASS.jmp64, offset: label });

/** Arguments go in r1 to r5, which the call spoils. The result is in r0. */
export const call = (helper: keyof typeof HELPERS): Code => ({ code: 0x85, immediate: HELPERS[helper] });

export const exit = (result: Operand): Code => [
  result === 'r0' ? [] : alu64('r0', '=', result),
  { code: 0x95 },
];

export function load(size: keyof typeof SIZE, dst: Register, [src, offset]: Address): Code {
  return { code: CLASS.ldx | MODE.memory | SIZE[size], dst, src, offset };
}

export function store(size: keyof typeof SIZE, [dst, offset]: Address, value: Operand): Code {
  return typeof value === 'number'
    ? { code: CLASS.st | MODE.memory | SIZE[size], dst, offset, immediate: value }
    : { code: CLASS.stx | MODE.memory | SIZE[size], dst, offset, src: value };
}

export function atomicAdd(size: 'u32' | 'u64', [dst, offset]: Address, src: Register): Code {
  return { code: CLASS.stx | MODE.atomic | SIZE[size], dst, offset, src };
}

export const pointTo = (dst: Register, [base, offset]: Address): Code => [
  alu64(dst, '=', base),
  alu64(dst, '+=', offset),
];

/** The map itself, for a helper, or the address of its one value. The source field says which. */
export function loadMap(dst: Register, fd: number, what: 'map' | 'value'): Code {
  return [{ code: CLASS.ld | SIZE.u64, dst, src: what === 'map' ? 'r1' : 'r2', immediate: fd }, { code: 0 }];
}

/** A classic socket filter of loads, comparisons and returns, for a program that has its frame in r6. */
export function fromClassic(filter: Uint8Array, ifRefused: string): Code {
  const view = new DataView(filter.buffer, filter.byteOffset, filter.length);
  return Array.from({ length: filter.length / 8 }, (_, index): Code => {
    const code = view.getUint16(index * 8, LITTLE_ENDIAN);
    const immediate = view.getInt32(index * 8 + 4, LITTLE_ENDIAN);
    const after = (byte: number): string => `classic ${index + 1 + view.getUint8(index * 8 + byte)}`;
    const label = `classic ${index}`;
    if (code === 0x06) return [label, immediate === 0 ? goto(ifRefused) : exit(immediate)];
    if (code === 0x80) return [label, load('u32', 'r0', ['r6', 0])];
    if ((code & 7) !== CLASS.jmp64) return [label, { code, immediate }];
    return [label, withOperand((code & 0xf0) | CLASS.jmp32, 'r0', immediate, after(2)), goto(after(3))];
  });
}

export function assemble(program: Code): Uint8Array {
  const instructions: Instruction[] = [];
  const labels = new Map<string, number>();
  const add = (code: Code): void => {
    if (typeof code === 'string') labels.set(code, instructions.length);
    else if ('code' in code) instructions.push(code);
    else code.forEach(add);
  };
  add(program);

  const view = new DataView(new ArrayBuffer(instructions.length * 8));
  instructions.forEach(({ code, dst = 'r0', src = 'r0', offset = 0, immediate = 0 }, index) => {
    const [low, high] = (LITTLE_ENDIAN ? [dst, src] : [src, dst]).map((register) =>
      Number(register.slice(1)),
    );
    const distance = typeof offset === 'number' ? offset : (labels.get(offset) ?? NaN) - index - 1;
    if (Number.isNaN(distance)) throw new Error(`the program has no label ${offset}`);
    view.setUint8(index * 8, code);
    view.setUint8(index * 8 + 1, (high! << 4) | low!);
    view.setInt16(index * 8 + 2, distance, LITTLE_ENDIAN);
    view.setInt32(index * 8 + 4, immediate, LITTLE_ENDIAN);
  });
  return new Uint8Array(view.buffer);
}

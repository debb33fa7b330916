// Maps, programs and links: see bpf(2). Each is a file descriptor, and lives while anything refers to it.
import { loadAddon, systemError } from '../io/addon.js';
import { LITTLE_ENDIAN } from '../io/byte-order.js';
import { assemble, type Code } from './programs/assembler.js';

const COMMAND = { createMap: 0, loadProgram: 5, createLink: 28 };
const MAP = { array: 2, perCpuArray: 6, ringBuffer: 27 };
const PROGRAM = { socketFilter: 1, tc: 3 };
const BPF_F_MMAPABLE = 1 << 10;
const BPF_TCX_INGRESS = 46;
const BPF_F_BEFORE = 8;
const LICENCE = 'MIT\0';
/** What `bpftool` and `tc` show. */
export const BPF_NAME = 'treeswitch';

/** A map of one value, which programs and this process both reach as plain memory. */
export function createSharedMemory(bytes: number): { fd: number; memory: ArrayBuffer } {
  const fd = createMap(MAP.array, bytes, BPF_F_MMAPABLE);
  return { fd, memory: loadAddon().mapMemory(fd, bytes) };
}

/** A map of one value for each processor. */
export function createPerCpuMemory(bytes: number): number {
  return createMap(MAP.perCpuArray, bytes, 0);
}

/** A queue from programs to this process. Its size is a power of two, and whole pages. */
export function createRingBuffer(bytes: number): number {
  return checked(loadAddon().bpf(COMMAND.createMap, attributes([MAP.ringBuffer, 0, 0, bytes], 28).bytes));
}

/** The verifier takes a millisecond or so, on another thread. */
export function loadProgram(type: keyof typeof PROGRAM, code: Code): Promise<number> {
  const addon = loadAddon();
  const buffers = [assemble(code), new TextEncoder().encode(LICENCE)] as const;
  const request = attributes([PROGRAM[type], buffers[0].length / 8], 48);
  buffers.forEach((buffer, index) =>
    request.view.setBigUint64(8 + index * 8, addon.addressOf(buffer), LITTLE_ENDIAN),
  );
  inUse.add(buffers);
  return inBackground(COMMAND.loadProgram, request.bytes).finally(() => inUse.delete(buffers));
}

/** Buffers that the kernel is reading, and the collector must leave alone. */
const inUse = new Set<unknown>();

/** Runs a program first on an interface's ingress until the link is closed. This waits for RCU, on another thread. */
export function createTcxLink(program: number, ifindex: number): Promise<number> {
  const request = attributes([program, ifindex, BPF_TCX_INGRESS, BPF_F_BEFORE]);
  return inBackground(COMMAND.createLink, request.bytes);
}

async function inBackground(command: number, request: Uint8Array): Promise<number> {
  return checked(await new Promise((done) => loadAddon().bpfInBackground(command, request, done)));
}

function createMap(type: number, valueBytes: number, flags: number): number {
  return checked(loadAddon().bpf(COMMAND.createMap, attributes([type, 4, valueBytes, 1, flags], 28).bytes));
}

/** A `union bpf_attr` that starts with these words. */
function attributes(words: readonly number[], nameAt?: number): { bytes: Buffer; view: DataView } {
  const { buffer } = Uint32Array.from({ length: 16 }, (_, index) => words[index] ?? 0);
  const bytes = Buffer.from(buffer);
  if (nameAt) bytes.write(BPF_NAME, nameAt);
  return { bytes, view: new DataView(buffer) };
}

function checked(result: number): number {
  if (result >= 0) return result;
  throw systemError(-result);
}

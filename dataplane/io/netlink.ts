// Netlink's messages and requests: see netlink(7). Requests go to the present network namespace.
import { closeSync, writeSync } from 'node:fs';
import { loadAddon, systemError } from './addon.js';
import { LITTLE_ENDIAN } from './byte-order.js';

export const NETLINK_ROUTE = 0;

export const NLM_F_REPLACE = 0x100;
export const NLM_F_EXCL = 0x200;
export const NLM_F_CREATE = 0x400;
export const NLM_F_DUMP = 0x300;
export const NLM_F_ACK = 0x4;
const NLM_F_REQUEST = 0x1;
const NLM_F_DUMP_INTR = 0x10;
const NLM_F_ACK_TLVS = 0x200;

const NLMSG_ERROR = 2;
const NLMSG_DONE = 3;
const NLMSGERR_ATTR_MSG = 1;
const NLA_F_NESTED = 0x8000;
const NLA_TYPE_MASK = 0x3fff;
const HEADER_BYTES = 16;
const DUMP_TRIES = 5;

export interface Message {
  readonly type: number;
  readonly flags: number;
  /** The family's own header, such as a struct ifinfomsg, and then attributes. */
  readonly body: Buffer;
}

/** A string gets its closing NUL, a number is a u32 in the machine's byte order, and a list is nested. */
export type Attribute = readonly [type: number, value: Uint8Array | string | number | readonly Attribute[]];

/**
 * Steps for netlink-tasks.ts. It yields a message for rtnetlink, or several for a socket of its own, and gets the
 * replies. A refusal is thrown into it.
 */
export type Task<Result = void> = Generator<Message | { fd: number; messages: Message[] }, Result, Message[]>;

/** A C struct without padding, from each field's size in bytes and its value. */
export function struct(...fields: (readonly [bytes: 1 | 2 | 4, value: number])[]): Buffer {
  const arrays = { 1: Uint8Array, 2: Uint16Array, 4: Uint32Array };
  return Buffer.concat(fields.map(([bytes, value]) => new Uint8Array(arrays[bytes].of(value).buffer)));
}

/** An unsigned field in the machine's byte order, or 0 if it is missing. */
export function field(bytes: Buffer | undefined, at = 0, size: 1 | 2 | 4 = 4): number {
  if (!bytes || at + size > bytes.length) return 0;
  return LITTLE_ENDIAN ? bytes.readUIntLE(at, size) : bytes.readUIntBE(at, size);
}

export function text(bytes: Buffer | undefined): string {
  return bytes?.toString().split('\0', 1)[0] ?? '';
}

export function message(
  type: number,
  flags: number,
  header: Uint8Array,
  attributes: readonly Attribute[] = [],
): Message {
  return { type, flags, body: Buffer.concat([padded(header), ...attributes.map(encodeAttribute)]) };
}

/** One datagram of requests. */
export function encodeMessages(...messages: Message[]): Buffer {
  return Buffer.concat(
    messages.flatMap(({ type, flags, body }) => [
      struct([4, HEADER_BYTES + body.length], [2, type], [2, flags | NLM_F_REQUEST], [4, 0], [4, 0]),
      body,
    ]),
  );
}

export function parseMessages(bytes: Buffer): Message[] {
  const messages: Message[] = [];
  for (let at = 0; ;) {
    const length = field(bytes, at);
    if (length < HEADER_BYTES || at + length > bytes.length) return messages;
    const body = bytes.subarray(at + HEADER_BYTES, at + length);
    messages.push({ type: field(bytes, at + 4, 2), flags: field(bytes, at + 6, 2), body });
    at += aligned(length);
  }
}

/** The attributes from `at` on, in order. Give the list to a Map, unless a type may repeat. */
export function parseAttributes(bytes: Buffer | undefined, at = 0): [type: number, value: Buffer][] {
  const attributes: [number, Buffer][] = [];
  for (;;) {
    const length = field(bytes, at, 2);
    if (!bytes || length < 4 || at + length > bytes.length) return attributes;
    attributes.push([field(bytes, at + 2, 2) & NLA_TYPE_MASK, bytes.subarray(at + 4, at + length)]);
    at += aligned(length);
  }
}

/** Asks rtnetlink, and returns the replies. A refusal is thrown with its `code`, and the kernel's own words. */
export function request(question: Message): Message[] {
  const fd = loadAddon().openNetlink(NETLINK_ROUTE, 0);
  try {
    for (let tries = 1; ; tries++) {
      writeSync(fd, encodeMessages({ ...question, flags: question.flags | NLM_F_ACK }));
      const replies = readReplies(fd);
      // A dump that a change has interrupted may have skipped something.
      if (tries === DUMP_TRIES || !replies.some(({ flags }) => flags & NLM_F_DUMP_INTR))
        return replies.filter((reply) => !isEnd(reply));
    }
  } finally {
    closeSync(fd);
  }
}

/** The kernel answers within the call that asks, and goes on with a dump within each call that reads. */
export function readReplies(fd: number): Message[] {
  const replies: Message[] = [];
  for (let bytes; (bytes = loadAddon().readNetlink(fd));) replies.push(...parseMessages(bytes));
  const refusal = replies.find((reply) => isEnd(reply) && field(reply.body) !== 0);
  if (!refusal) return replies;
  const { type, flags, body } = refusal;
  // After the error number, NLMSG_ERROR quotes the request's header.
  const details =
    flags & NLM_F_ACK_TLVS ? parseAttributes(body, type === NLMSG_ERROR ? 4 + HEADER_BYTES : 4) : [];
  throw systemError(-field(body) | 0, text(new Map(details).get(NLMSGERR_ATTR_MSG)));
}

function isEnd({ type }: Message): boolean {
  return type === NLMSG_ERROR || type === NLMSG_DONE;
}

function encodeAttribute([type, value]: Attribute): Uint8Array {
  const frame = (flags: number, bytes: Uint8Array): Uint8Array =>
    Buffer.concat([struct([2, 4 + bytes.length], [2, type | flags]), padded(bytes)]);
  if (typeof value === 'string') return frame(0, Buffer.from(`${value}\0`));
  if (typeof value === 'number') return frame(0, struct([4, value]));
  if (value instanceof Uint8Array) return frame(0, value);
  return frame(NLA_F_NESTED, Buffer.concat(value.map(encodeAttribute)));
}

function padded(bytes: Uint8Array): Uint8Array {
  return Buffer.concat([bytes], aligned(bytes.length));
}

function aligned(length: number): number {
  return (length + 3) & ~3;
}

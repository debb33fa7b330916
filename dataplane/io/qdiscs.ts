// The egress qdiscs, classes and filters of the present network namespace, through rtnetlink.
import {
  field,
  type Message,
  message,
  NLM_F_DUMP,
  parseAttributes,
  request,
  struct,
  text,
} from './netlink.js';

export const RTM = {
  newQdisc: 36,
  deleteQdisc: 37,
  getQdisc: 38,
  getClass: 42,
  newFilter: 44,
  deleteFilter: 45,
  getFilter: 46,
};

/** struct tcmsg */
const TC = { index: 4, handle: 8, parent: 12, bytes: 20 };
export const TCA = { kind: 1, options: 2 };
export const ROOT = 0xffffffff;
/** The upper half of the parent of `ingress` and `clsact`, and of their filters. */
const HOOKS = 0xffff;

/** A qdisc, a class or a filter. */
export interface TcObject {
  /** Its interface. */
  readonly index: number;
  readonly kind: string;
  readonly handle: number;
  readonly parent: number;
  readonly options: Buffer | undefined;
}

/** Undefined for a message about anything but an egress queue. */
export function parseTcObject({ type, body }: Message): TcObject | undefined {
  const parent = field(body, TC.parent);
  if (type < RTM.newQdisc || type > RTM.getFilter || (parent !== ROOT && parent >>> 16 === HOOKS))
    return undefined;
  const attributes = new Map(parseAttributes(body, TC.bytes));
  const [kind, options] = [text(attributes.get(TCA.kind)), attributes.get(TCA.options)];
  return { index: field(body, TC.index), kind, handle: field(body, TC.handle), parent, options };
}

/** By interface. The kernel lists them for all at once. */
export function listQdiscs(): Map<number, TcObject[]> {
  const qdiscs = new Map<number, TcObject[]>();
  for (const qdisc of dump(RTM.getQdisc, 0, 0))
    qdiscs.set(qdisc.index, [...(qdiscs.get(qdisc.index) ?? []), qdisc]);
  return qdiscs;
}

export function listClasses({ index, handle }: TcObject): TcObject[] {
  return dump(RTM.getClass, index, handle);
}

export function hasFilters({ index, handle }: TcObject): boolean {
  return dump(RTM.getFilter, index, handle).length > 0;
}

/** struct tcmsg */
export function tcHeader(index: number, handle: number, parent: number, info = 0): Buffer {
  return struct([4, 0], [4, index], [4, handle], [4, parent], [4, info]);
}

function dump(type: number, index: number, parent: number): TcObject[] {
  return request(message(type, NLM_F_DUMP, tcHeader(index, 0, parent))).flatMap(
    (reply) => parseTcObject(reply) ?? [],
  );
}

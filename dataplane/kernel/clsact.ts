// Attaching a program without TCX, before Linux 6.6: as a tc filter, which outlives the process that added it.
import { systemCode } from '../../base/error.js';
import { LITTLE_ENDIAN } from '../io/byte-order.js';
import {
  type Attribute,
  type Message,
  message,
  NLM_F_CREATE,
  NLM_F_DUMP,
  NLM_F_EXCL,
  type Task,
} from '../io/netlink.js';
import { RTM, TCA, tcHeader } from '../io/qdiscs.js';
import { BPF_NAME } from './bpf.js';

const TCA_BPF = { fd: 6, name: 7, flags: 8 };
const DIRECT_ACTION = 1;

const QDISC_HANDLE = 0xffff0000;
const PARENT = { clsact: 0xfffffff1, ingress: 0xfffffff2, egress: 0xfffffff3 };
/** Any number would do. Being always the same, it lets a filter replace one that was left behind. */
const FILTER_HANDLE = 0x7473;
/** The first priority, for every protocol: ETH_P_ALL, in network order. */
const FILTER_INFO = (1 << 16) | (LITTLE_ENDIAN ? 0x0300 : 0x0003);

/** Returns whether it was added. An `ingress` or `clsact` qdisc that is there already serves as well. */
export function addClsact(index: number): Task<boolean> {
  return unless('EEXIST', qdiscRequest(RTM.newQdisc, NLM_F_CREATE | NLM_F_EXCL, index));
}

export function addFilter(index: number, program: number): Message {
  const options: Attribute[] = [
    [TCA_BPF.fd, program],
    [TCA_BPF.name, BPF_NAME],
    [TCA_BPF.flags, DIRECT_ACTION],
  ];
  return filterRequest(RTM.newFilter, NLM_F_CREATE, index, [[TCA.options, options]]);
}

/** Whatever is gone already is no fault. The qdisc stays if somebody else has put a filter on it. */
export function* removeFilter(index: number, withQdisc: boolean): Task {
  yield* unless('ENOENT EINVAL', filterRequest(RTM.deleteFilter, 0, index));
  if (!withQdisc) return;
  for (const parent of [PARENT.ingress, PARENT.egress]) {
    const filters = yield message(RTM.getFilter, NLM_F_DUMP, tcHeader(index, 0, parent));
    if (filters.some(({ type }) => type === RTM.newFilter)) return;
  }
  yield* unless('ENOENT EINVAL', qdiscRequest(RTM.deleteQdisc, 0, index));
}

function qdiscRequest(type: number, flags: number, index: number): Message {
  return message(type, flags, tcHeader(index, QDISC_HANDLE, PARENT.clsact), [[TCA.kind, 'clsact']]);
}

function filterRequest(type: number, flags: number, index: number, more: Attribute[] = []): Message {
  return message(type, flags, tcHeader(index, FILTER_HANDLE, PARENT.ingress, FILTER_INFO), [
    [TCA.kind, 'bpf'],
    ...more,
  ]);
}

function* unless(codes: string, change: Message): Task<boolean> {
  try {
    yield change;
    return true;
  } catch (error) {
    if (codes.split(' ').includes(systemCode(error) ?? '')) return false;
    throw error;
  }
}

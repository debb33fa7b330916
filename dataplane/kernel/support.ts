// Whether this process can have a fast path: found out once, by asking the kernel for all that one needs.
import { existsSync, readFileSync } from 'node:fs';
import { messageOf, systemCode } from '../../base/error.js';
import { FlowTable } from './flow-table.js';
import { PortPrograms } from './port-programs.js';

const CAUSES: Partial<Record<string, string>> = {
  EPERM: 'BPF needs real root, or CAP_BPF and CAP_NET_ADMIN',
  ENOSYS: 'this kernel has no BPF',
  EINVAL: "it needs Linux 5.11 or later, with tc's BPF programs",
};
const TIME_OFFSETS = '/proc/self/timens_offsets';

let outcome: Promise<FlowTable | string> | undefined;

/** The process's table, or why there can be none. */
export function sharedFlowTable(): Promise<FlowTable | string> {
  return (outcome ??= probe());
}

async function probe(): Promise<FlowTable | string> {
  if (existsSync(TIME_OFFSETS) && /^monotonic.*[1-9]/m.test(readFileSync(TIME_OFFSETS, 'utf8')))
    return "in a time namespace, the kernel would misread the process's deadlines";
  try {
    const table = new FlowTable();
    await new PortPrograms(table).load(() => {});
    return table;
  } catch (error) {
    return CAUSES[systemCode(error) ?? ''] ?? messageOf(error);
  }
}

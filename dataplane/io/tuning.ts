// How a dataplane or a controller shares its machine with dozens of others, and with their hosts.
import { readdirSync } from 'node:fs';
import { loadAddon } from './addon.js';

/**
 * Since Linux 6.12 a thread may choose its time slice, and one that wakes takes the core at once from one whose
 * slice is longer. Its share of the processor stays the same, so none can starve. The default is at most 3 ms.
 */
const PATIENT_SLICE_US = 6000;

/** Every thread but the one that forwards gives way to those that wake, and freed memory goes back to the system. */
export function tuneProcess(kind: 'dataplane' | 'controller'): void {
  try {
    const addon = loadAddon();
    addon.returnFreedMemory();
    for (const thread of readdirSync('/proc/self/task').map(Number)) {
      if (kind === 'controller' || thread !== process.pid) addon.setSlice(thread, PATIENT_SLICE_US);
    }
  } catch {
    // A controller needs neither the addon nor /proc.
  }
}

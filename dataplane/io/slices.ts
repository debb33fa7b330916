// Since Linux 6.12 a thread may choose its time slice, and one that wakes takes the core at once from one
// whose slice is longer. Its share of the processor stays the same, so none can starve. Older kernels ignore it.
import { readdirSync } from 'node:fs';
import { loadAddon } from './addon.js';

/** Well over the kernel's default, which is at most 3 ms. */
const PATIENT_US = 6000;

/**
 * Makes V8's compiler and collector threads give way to frames, and to hosts on the same machine. With `main`,
 * the thread that runs JavaScript does too.
 */
export function giveWay({ main }: { readonly main: boolean }): void {
  try {
    const addon = loadAddon();
    for (const thread of readdirSync('/proc/self/task').map(Number)) {
      if (main || thread !== process.pid) addon.setSlice(thread, PATIENT_US);
    }
  } catch {
    // A controller needs neither the addon nor /proc.
  }
}

// How long a thread may keep a core that another wants. See ../slices.ts.
#include <linux/sched.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "addon.h"

// The first version of struct sched_attr, which the C library declares only from glibc 2.41.
typedef struct {
  uint32_t size, policy;
  uint64_t flags;
  int32_t nice;
  uint32_t priority;
  uint64_t runtime_ns, deadline_ns, period_ns;
} Attributes;

FUNCTION(set_slice) {
  ARGUMENTS(2);
  pid_t thread = to_int(env, args[0]);
  Attributes attributes;
  // Signal 0 only asks whether the thread is ours: /proc may be another PID namespace's.
  if (syscall(SYS_tgkill, getpid(), thread, 0) < 0) return NULL;
  if (syscall(SYS_sched_getattr, thread, &attributes, sizeof attributes, 0) < 0) return NULL;
  if (attributes.policy != SCHED_NORMAL) return NULL;
  attributes.runtime_ns = (uint64_t)to_int(env, args[1]) * 1000;
  syscall(SYS_sched_setattr, thread, &attributes, 0);
  return NULL;
}

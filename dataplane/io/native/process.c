// Settings of the scheduler and the allocator. See ../tuning.ts.
#include <linux/sched.h>
#include <malloc.h>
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

// Once glibc has freed one large block, it lets each thread keep twice as much, and V8's compiler threads come
// to hold several MB between them. Setting a threshold ends that adjustment.
FUNCTION(return_freed_memory) {
#ifdef __GLIBC__
  mallopt(M_MMAP_THRESHOLD, 128 << 10);
  mallopt(M_TRIM_THRESHOLD, 64 << 10);
  mallopt(M_TOP_PAD, 0);
#endif
  return NULL;
}

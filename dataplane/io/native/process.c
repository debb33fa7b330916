// Settings of the scheduler, the allocator and the descriptor table. See ../tuning.ts.
#include <fcntl.h>
#include <linux/sched.h>
#include <malloc.h>
#include <sys/resource.h>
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
  // Node takes and frees 64 KB for each read from a socket, which must not move the heap's end every time.
  mallopt(M_TRIM_THRESHOLD, 256 << 10);
  mallopt(M_TOP_PAD, 0);
#endif
  return NULL;
}

// In a process with threads, each doubling of the table waits for an RCU grace period.
static int grow_table(void *count) { return close(fcntl(STDERR_FILENO, F_DUPFD_CLOEXEC, (int)(intptr_t)count - 1)); }

FUNCTION(reserve_descriptors) {
  ARGUMENTS(1);
  rlim_t count = to_int(env, args[0]);
  // Node has raised the soft limit to the hard one, which only root can raise.
  struct rlimit limit;
  getrlimit(RLIMIT_NOFILE, &limit);
  if (limit.rlim_cur < count && setrlimit(RLIMIT_NOFILE, &(struct rlimit){count, count}) < 0) count = limit.rlim_cur;
  in_background(env, grow_table, (void *)(intptr_t)count, NULL);
  return NULL;
}
